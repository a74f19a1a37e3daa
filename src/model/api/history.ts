import type { JsonSchema } from '../../json.js';
import type { Reporter } from '../reporter.js';
import { INSTANT, objectOf, pageOf, without } from '../schema/build.js';
import { everySchemaIn } from '../schema/walk.js';
import type { Field, Resource } from '../service.js';
import { defineSchema, type ApiContext } from './context.js';

const ACTIONS = ['created', 'updated', 'deleted', 'restored'];

export function hasSecrets({ schema }: Field): boolean {
  return everySchemaIn(schema).some(({ writeOnly }) => writeOnly);
}

/** Defines a page of a row's history. Old values may be of a type that the field had then. */
export function historySchema(
  resource: Resource,
  where: Reporter,
  context: ApiContext,
): JsonSchema {
  const { name, fields, parent, type } = resource;
  const change = (value: JsonSchema): JsonSchema => objectOf({ from: value, to: value });
  const changes = fields
    .filter(({ writeOnly }) => !writeOnly)
    .map((field): [string, JsonSchema] => {
      // A member that has become writeOnly since must not be sent from older entries either.
      const shown: JsonSchema = { anyOf: [without(field.schema, 'writeOnly'), { type: 'null' }] };
      return [field.name, change(hasSecrets(field) ? shown : {})];
    });
  const entry = objectOf({
    at: INSTANT,
    by: { type: ['string', 'null'], description: "The caller's id, if there was a caller." },
    action: { type: 'string', enum: ACTIONS },
    changes: objectOf(
      { ...(parent && { [parent.idParam]: change({}) }), ...Object.fromEntries(changes) },
      [],
    ),
    request_id: { type: ['string', 'null'] },
  });
  const define = (suffix: string, schema: JsonSchema): JsonSchema =>
    defineSchema(type + suffix, `the history of ${name}`, schema, where, context);
  return define('HistoryPage', pageOf(define('HistoryEntry', entry)));
}
