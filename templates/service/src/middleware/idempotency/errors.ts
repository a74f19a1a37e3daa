import { invalid, RequestError, ServiceError } from '../../engine/runtime/service-error.js';
import type { FieldProblem } from '../../engine/runtime/service-error.js';

export function invalidKey(message: string): ServiceError {
  return new ServiceError(invalid(problem(message)));
}

export function keyConflict(message: string, retryAfter?: number): ServiceError {
  return new RequestError({ code: 'resource/conflict', details: problem(message), retryAfter });
}

export function keyInUse(): ServiceError {
  return keyConflict('belongs to a request that is still running', 1);
}

function problem(message: string): FieldProblem[] {
  return [{ in: 'header', field: 'Idempotency-Key', message }];
}
