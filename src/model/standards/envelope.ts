import { responseFormat } from '../../standards/response-format.js';
import type { Operation } from '../operation.js';
import type { Service } from '../service.js';
import { scopeCovers } from './selection.js';

/** Whether the operation's successful JSON answers are wrapped. Its errors always are. */
export function isEnveloped({ id }: Operation, { standards }: Service): boolean {
  return standards.some(
    ({ standard, scope }) => standard.id === responseFormat.id && scopeCovers(scope, id),
  );
}
