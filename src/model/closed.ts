import { isClosed, type Operation } from './operation.js';
import { grantFor } from './permissions.js';

/** Whether no call can succeed: its own rule is empty, or the one for reading a parent that it needs. */
export function admitsNobody(operation: Operation): boolean {
  const grant = grantFor(operation);
  return grant !== undefined && isClosed(grant);
}
