import type { Operation } from '../operation.js';
import type { Service } from '../service.js';
import { hasFeature } from './lookup.js';

/** Whether the operation's successful JSON responses are wrapped. Its errors always are. */
export function isEnveloped(operation: Operation, service: Service): boolean {
  return hasFeature(service, 'envelope', operation);
}
