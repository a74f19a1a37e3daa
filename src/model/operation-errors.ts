import { PRECONDITION_FAILED } from './effects/built-in-errors.js';
import type { ErrorDefinition } from './effects/types.js';
import { conditionOf, type Operation } from './operation.js';
import type { Service } from './service.js';
import { scopeCovers } from './standards/selection.js';

const BODY_ERRORS = ['request/too_large', 'request/unsupported_media_type'];

/** Every error that a call of `operation` can fail with, in the catalogue's order. */
export function errorsOf(operation: Operation, service: Service): ErrorDefinition[] {
  const codes = new Set([
    ...operation.errors,
    'request/malformed',
    'validation/failed',
    'internal/error',
    ...(operation.body ? BODY_ERRORS : []),
    ...(conditionOf(operation) === 'If-Match' ? [PRECONDITION_FAILED.code] : []),
    ...(operation.access === 'public' ? [] : ['auth/missing_token']),
    ...service.standards
      .filter(({ scope }) => scopeCovers(scope, operation.id))
      .flatMap(
        ({ standard, config }) =>
          standard.errorsFor?.(config, operation) ?? standard.errors?.map(({ code }) => code) ?? [],
      ),
  ]);
  return service.errors.filter(({ code }) => codes.has(code));
}
