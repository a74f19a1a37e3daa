import type { JsonSchema } from '../../json.js';
import { sentence } from '../names.js';
import { jsonBody, jsonResponse, type Operation } from '../operation.js';
import { nullable, objectOf, ref } from '../schema/build.js';
import { defineSchema, type ApiContext } from './context.js';
import type { DeclaredResource } from './resources.js';

const MAX_ITEMS = 100;
const COUNT: JsonSchema = { type: 'integer' };

/** A batch only repeats `create`, so it has that operation's access and errors. */
export function batchOperation(
  create: Operation,
  { resource, where }: DeclaredResource,
  context: ApiContext,
): Operation {
  const { name, schemas } = resource;
  const error = objectOf({
    code: { type: 'string' },
    message: { type: 'string' },
    details: { type: 'array', items: {} },
  });
  const result = objectOf({
    index: COUNT,
    status: { ...COUNT, description: 'The status that the item would have got alone.' },
    success: { type: 'boolean' },
    data: nullable(ref(schemas.row)),
    error: nullable(error),
  });
  const outcome = objectOf({
    total: COUNT,
    succeeded: COUNT,
    failed: COUNT,
    results: { type: 'array', items: result },
  });
  const items: JsonSchema = {
    type: 'array',
    items: ref(schemas.input),
    minItems: 1,
    maxItems: MAX_ITEMS,
  };

  const type = `${resource.type}BatchResult`;
  const output = defineSchema(type, `a batch of ${name}`, outcome, where.key, context);
  const id = `${create.id}_batch`;
  return {
    ...create,
    id,
    path: `${create.path}/batch`,
    summary: sentence(id),
    description: 'Each item succeeds or fails on its own, also if it does not fit its schema.',
    implementation: { kind: 'resource', resource, action: 'batch' },
    body: jsonBody(objectOf({ items })),
    responses: [jsonResponse(200, output)],
  };
}
