import type { ErrorFormat } from '../../standards/features.js';
import { featuresOf } from '../../standards/view.js';
import type { Operation } from '../operation.js';
import type { Service } from '../service.js';
import { hasFeature } from './lookup.js';

/** Whether the operation's successful JSON responses are wrapped. Errors have their own format. */
export function isEnveloped(operation: Operation, service: Service): boolean {
  return hasFeature(service, 'envelope', operation);
}

/** Whether the standards pass edits each JSON send. */
export function wrapsSends(service: Service): boolean {
  return featuresOf(service.standards).wrap === 'sends';
}

/** The format of errors, unless that is the envelope. */
export function errorFormatOf(service: Service): ErrorFormat | undefined {
  return featuresOf(service.standards).errorFormat;
}
