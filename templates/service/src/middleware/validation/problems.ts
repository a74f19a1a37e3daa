import type { ErrorObject } from 'ajv';
import { fieldName } from '../../engine/http/problems.js';
import type { FieldProblem } from '../../engine/runtime/service-error.js';
import { MAX_ERRORS } from './limits.js';

type Where = FieldProblem['in'];

/** Errors that only summarize a more specific one, in a field of one of a union's branches. */
const SUMMARY = /^(anyOf|oneOf|if|type|once)$/;

/** The `code` for each of Ajv's keywords. Any other gets `invalid`. */
const CODES = new Map(
  Object.entries({
    required: ['required', 'dependentRequired'],
    unknown_field: ['additionalProperties', 'unevaluatedProperties', 'false schema'],
    wrong_type: ['type'],
    wrong_format: ['format', 'pattern'],
    not_allowed: ['enum', 'const', 'discriminator', 'commaList'],
    too_short: ['minLength'],
    too_long: ['maxLength'],
    too_small: ['minimum', 'exclusiveMinimum'],
    too_large: ['maximum', 'exclusiveMaximum'],
    too_few: ['minItems', 'minProperties'],
    too_many: ['maxItems', 'maxProperties', 'items', 'unevaluatedItems'],
    not_multiple: ['multipleOf'],
    duplicate: ['uniqueItems'],
  }).flatMap(([code, keywords]) => keywords.map((keyword) => [keyword, code])),
);

/** Adds Ajv's errors as problems of fields, without those that only repeat another. */
export function withErrors(
  known: readonly FieldProblem[],
  where: Where,
  errors: readonly ErrorObject[] | null | undefined,
): FieldProblem[] {
  const found = (errors ?? [])
    .slice(0, MAX_ERRORS)
    .map((error) => ({ error, problem: problemFor(where, error) }));
  const explained = new Set<string>();
  for (const { problem } of found) {
    for (let end = problem.field.length; end > 0;) {
      end = Math.max(problem.field.lastIndexOf('.', end - 1), 0);
      const parent = problem.field.slice(0, end);
      if (explained.has(parent)) break;
      explained.add(parent);
    }
  }
  const named = new Set(known.filter((each) => each.in === where).map(({ field }) => field));
  const failed = new Set(
    found.filter(({ error }) => error.keyword !== 'once').map(({ problem }) => problem.field),
  );
  const fresh = found
    // A cached failure adds nothing to the errors from the first validation.
    .filter(({ error, problem }) => !(error.keyword === 'once' && failed.has(problem.field)))
    .filter(({ error, problem }) => !(SUMMARY.test(error.keyword) && explained.has(problem.field)))
    .filter(({ problem }) => !named.has(problem.field))
    .map(({ problem }) => [`${problem.field} ${problem.message}`, problem] as const);
  return [...known, ...new Map(fresh).values()];
}

function problemFor(where: Where, error: ErrorObject): FieldProblem {
  const params = error.params as Record<string, unknown>;
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const at = (message: string, key?: unknown): FieldProblem => ({
    in: where,
    field: fieldName(typeof key === 'string' ? [...path, key] : path),
    message,
    code: CODES.get(error.keyword),
  });
  switch (error.keyword) {
    case 'required':
      return at('is required', params.missingProperty);
    case 'additionalProperties':
    case 'false schema':
      return at('is not a field that can be sent', params.additionalProperty);
    case 'unevaluatedProperties':
      return at('is not a field that can be sent', params.unevaluatedProperty);
    case 'enum':
      return at(`must be one of ${JSON.stringify(params.allowedValues)}`);
    case 'type':
      return at(`must be ${[params.type].flat().join(' or ')}`);
    case 'discriminator':
      return at(params.tagValue === undefined ? 'is required' : 'is not a known kind', params.tag);
    case 'bytes':
      return at('must be a file, of a size that is allowed');
    default:
      return at(error.message ?? 'is not valid');
  }
}
