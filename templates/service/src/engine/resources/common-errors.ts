import type { CodedError, FieldProblem } from '../runtime/service-error.js';

export { invalid } from '../runtime/service-error.js';

/** The built-in errors that any operation or hook may return. */
export type CommonError = CodedError<
  | 'auth/forbidden'
  | 'resource/not_found'
  | 'resource/conflict'
  | 'validation/failed'
  | 'service/not_implemented'
  | 'service/unavailable'
>;

export function forbidden(): CodedError<'auth/forbidden'> {
  return { code: 'auth/forbidden' };
}

export function notFound(): CodedError<'resource/not_found'> {
  return { code: 'resource/not_found' };
}

export function conflict(...details: FieldProblem[]): CodedError<'resource/conflict'> {
  return { code: 'resource/conflict', details };
}

export function notImplemented(): CodedError<'service/not_implemented'> {
  return { code: 'service/not_implemented' };
}

export function unavailable(): CodedError<'service/unavailable'> {
  return { code: 'service/unavailable' };
}

export function unauthenticated(): CodedError<'auth/missing_token'> {
  return { code: 'auth/missing_token' };
}
