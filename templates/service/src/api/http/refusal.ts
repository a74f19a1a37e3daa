import { invalid, ServiceError } from '../../runtime/service-error.js';
import { isObject } from '../../schema/shape.js';
import type { Decoded } from './input.js';

/** Keeps the answer to a hostile body smaller than the body. */
export const MAX_PROBLEMS = 100;

/** The error for a request's problems, unless it has none but those of single items of a batch. */
export function refusalOf({
  endpoint,
  input: { body },
  problems,
}: Decoded): ServiceError | undefined {
  if (problems.length === 0) return undefined;
  // A stray key such as `items.0` must not pass for an item.
  const isBatch =
    endpoint.contract.itemwise && isObject(body) && Object.keys(body).join() === 'items';
  const fatal = isBatch
    ? problems.filter((problem) => problem.in !== 'body' || !problem.field.startsWith('items.'))
    : problems;
  return fatal.length > 0 ? new ServiceError(invalid(fatal.slice(0, MAX_PROBLEMS))) : undefined;
}
