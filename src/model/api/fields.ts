import type { JsonSchema } from '../../json.js';
import type { FieldSpecs } from '../../spec/types.js';
import { checkKeywordsFor, fieldOf } from '../field.js';
import { quoted, type Reporter } from '../reporter.js';
import {
  INSTANT,
  nullable,
  objectOf,
  typesOf,
  UUID,
  without,
  withoutDefault,
} from '../schema/build.js';
import { scaleOf } from '../schema/decimal.js';
import type { Field } from '../service.js';
import type { ColumnType } from '../table.js';

/** Fields that are not stored: parameters, bodies, outputs and payloads. */
export function transientFields(specs: FieldSpecs | undefined, where: Reporter): Field[] {
  return Object.entries(specs ?? {}).map(([name, spec]) => {
    checkKeywordsFor('transient', spec, where.at(name));
    if (name === '__proto__' || name === '') {
      where
        .at(name)
        .key.report('name/reserved', `No field can be named ${quoted(name)}.`, 'Rename it.');
    }
    return fieldOf(name, spec, where.at(name));
  });
}

export function columnTypeOf({ schema, ignoreCase }: Field): ColumnType {
  const types = typesOf(schema).filter((type) => type !== 'null');
  switch (types.length === 1 ? types[0] : undefined) {
    case 'string':
      if (schema.format === 'date-time') return 'instant';
      if (scaleOf(schema) !== undefined) return 'decimal';
      return ignoreCase ? 'caseless' : 'text';
    case 'integer':
      return 'integer';
    case 'number':
      return 'real';
    case 'boolean':
      return 'boolean';
    default:
      return 'json';
  }
}

export function isText(field: Field): boolean {
  return ['text', 'caseless'].includes(columnTypeOf(field));
}

export function isReferenceList({ references, schema }: Field): boolean {
  return (
    references !== undefined &&
    String(typesOf(schema).filter((type) => type !== 'null')) === 'array'
  );
}

export function isNullable({ optional, schema }: Field): boolean {
  return optional || typesOf(schema).includes('null');
}

export function valueSchema(field: Field): JsonSchema {
  return field.optional ? nullable(field.schema) : field.schema;
}

export function mustBeSent(field: Field): boolean {
  return !field.optional && field.schema.default === undefined;
}

export function propertiesOf(fields: readonly Field[]): Record<string, JsonSchema> {
  return Object.fromEntries(fields.map((field) => [field.name, valueSchema(field)]));
}

/** The schema of a request body or job payload. */
export function inputSchema(fields: readonly Field[]): JsonSchema {
  const required = fields.filter(mustBeSent).map(({ name }) => name);
  return without(objectOf(propertiesOf(fields), required), 'readOnly');
}

/** The schema of a PATCH body. An omitted field keeps its value and does not get its default. */
export function patchSchema(fields: readonly Field[]): JsonSchema {
  const properties = fields.map(
    (field) => [field.name, withoutDefault(valueSchema(field))] as const,
  );
  return without(objectOf(Object.fromEntries(properties), []), 'readOnly');
}

/** The schema of what the user's code returns: an output or an error's payload. */
export function outputSchema(fields: readonly Field[]): JsonSchema {
  const required = fields.filter((field) => !field.optional).map(({ name }) => name);
  return without(objectOf(propertiesOf(fields), required), 'writeOnly');
}

/** The schema of a row in a response. Every field is present, and an unset optional one is null. */
export function rowSchema(
  fields: readonly Field[],
  leading: Record<string, JsonSchema>,
): JsonSchema {
  const properties = {
    id: UUID,
    ...leading,
    ...propertiesOf(fields),
    created_at: INSTANT,
    updated_at: INSTANT,
  };
  return without(objectOf(properties), 'writeOnly');
}
