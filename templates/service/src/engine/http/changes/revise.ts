import type { Params } from '../../resources/operation.js';
import { invalid, ServiceError, type FieldProblem } from '../../runtime/service-error.js';
import { withDefaults } from '../../schema/defaults.js';
import type { Schema } from '../../schema/schema.js';
import type { Decoded } from '../input.js';
import { MAX_PROBLEMS } from '../problems.js';
import { mergePatch } from './merge-patch.js';
import { checkReadOnly } from './read-only.js';
import { withWriteOnly } from './write-only.js';

/** Completes the fields of a PUT or PATCH body from the stored row. Throws if they are invalid. */
export function revise(decoded: Decoded, row: Params): Params {
  const { endpoint, input, isMergePatch, budget, validate } = decoded;
  const { schema, restored } = endpoint.contract.body as { schema: Schema; restored?: Schema };
  const shape = endpoint.allShapes.of(schema);
  // A copy, since hooks may change the values and still expect the row as it was.
  const stored = structuredClone(row);
  const current = { stored, shown: endpoint.serialize(stored) };
  let body = input.body as Params;
  if (validate) reject(checkReadOnly(body, current, shape));

  if (isMergePatch) {
    const merged = Object.entries(body).map(([field, patch]) => [
      field,
      mergePatch(Object.hasOwn(stored, field) ? stored[field] : undefined, patch),
    ]);
    body = Object.fromEntries(merged) as Params;
  } else if (restored) body = withWriteOnly(body, current, shape);
  else return body;

  const whole = restored ?? schema;
  withDefaults(body, endpoint.allShapes.of(whole), budget);
  if (validate) reject(validate(body, whole));
  return body;
}

function reject(problems: readonly FieldProblem[]): void {
  if (problems.length > 0) throw new ServiceError(invalid(problems.slice(0, MAX_PROBLEMS)));
}
