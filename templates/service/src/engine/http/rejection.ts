import { invalid, ServiceError } from '../runtime/service-error.js';
import type { Decoded } from './input.js';
import { MAX_PROBLEMS } from './problems.js';

/** The error for a request's problems. Those of a batch's items fail only their own item. */
export function rejectionOf({ problems }: Decoded): ServiceError | undefined {
  if (problems.length === 0) return undefined;
  return new ServiceError(invalid(problems.slice(0, MAX_PROBLEMS)));
}
