import type { JsonSchema } from '../../json.js';
import type { FieldSpec, FieldSpecs } from '../../spec/types.js';
import { Claims } from '../claims.js';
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
import { plainSchema, refuseStorageKeywords } from '../schema/normalize.js';
import { mapSchema } from '../schema/walk.js';
import type { Field } from '../service.js';
import type { ColumnType } from '../table.js';

export const ROW_FIELDS = ['id', 'created_at', 'updated_at'];

const FIELD_NAME = /^\p{L}[\p{L}\p{M}\p{N}_-]*$/u;
/** PostgreSQL cuts names off at 63 bytes. */
const MAX_NAME_BYTES = 60;
const LIST_PARAMETERS = ['page', 'size', 'sort'];

/** Fields that are only passed along: parameters, bodies, outputs and payloads. */
export function transientFields(specs: FieldSpecs | undefined, where: Reporter): Field[] {
  return Object.entries(specs ?? {}).map(([name, spec]) => {
    refuseStorageKeywords(spec, where.at(name), 'a field that is not stored');
    if (name === '__proto__' || name === '') {
      where
        .at(name)
        .key.report('name/reserved', `No field can be named ${quoted(name)}.`, 'Rename it.');
    }
    return fieldOf(name, spec, where.at(name));
  });
}

/** Fields that become columns. `taken` names those that the row has anyway. */
export function storedFields(
  specs: FieldSpecs | undefined,
  where: Reporter,
  taken: readonly string[],
): Field[] {
  const columns = new Claims();
  return Object.entries(specs ?? {}).map(([name, spec]) => {
    const at = where.at(name);
    checkColumnName(name, at.key, taken);
    columns.claim('column', name, `the field ${name}`, at.key);
    const field = fieldOf(name, spec.references ? { ...UUID, ...spec } : spec, at);
    checkStorable(field, spec, at);
    if (!field.readOnly) checkNestedReadOnly(spec, at);
    return field;
  });
}

function fieldOf(name: string, spec: FieldSpec, where: Reporter): Field {
  return {
    name,
    schema: plainSchema(spec, where),
    optional: spec.optional ?? false,
    readOnly: spec.readOnly ?? false,
    writeOnly: spec.writeOnly ?? false,
    unique: spec.unique ?? false,
    filter: spec.filter ?? false,
    sort: spec.sort ?? false,
    references: spec.references,
    renamedFrom: spec.renamed_from,
  };
}

function checkColumnName(name: string, where: Reporter, taken: readonly string[]): void {
  if (!FIELD_NAME.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) {
    where.report(
      'name/invalid',
      `${quoted(name)} cannot be the name of a stored field.`,
      `Start with a letter, go on with letters, digits, _ or -, and keep to ${MAX_NAME_BYTES} bytes.`,
    );
  } else if (taken.includes(name.toLowerCase())) {
    where.report(
      'name/reserved',
      `Each row has ${name.toLowerCase()} already.`,
      'Remove or rename it.',
    );
  }
}

function checkStorable(field: Field, spec: FieldSpec, where: Reporter): void {
  const type = columnTypeOf(field.schema);
  if (type === 'json') {
    refuseStorageKeywords(spec, where, 'a list, an object or a value of mixed type', [
      'unique',
      'filter',
      'sort',
    ]);
  }
  if (type !== 'text')
    refuseStorageKeywords(spec, where, 'a field that is not text', ['references']);
  if (field.writeOnly) {
    refuseStorageKeywords(spec, where, 'a writeOnly field, whose value it would give away', [
      'filter',
      'sort',
    ]);
  }
  if (field.filter && LIST_PARAMETERS.includes(field.name)) {
    where.key.report(
      'name/reserved',
      `Lists take ${field.name} already, so it cannot be a filter too.`,
      'Rename the field, or remove its filter.',
    );
  }
  if (field.readOnly && !isNullable(field) && field.schema.default === undefined) {
    where
      .at('readOnly')
      .key.report(
        'field/invalid-schema',
        `No request can set ${field.name}, so a new row would have no value for it.`,
        'Give it a default, or make it optional.',
      );
  }
}

/** A request sets an object as a whole, and so leaves it without its readOnly properties. */
function checkNestedReadOnly(spec: FieldSpec, where: Reporter): void {
  mapSchema(spec, (part, path) => {
    for (const [name, property] of Object.entries(part.properties ?? {})) {
      if (!property.readOnly || (property.default === undefined && !part.required?.includes(name)))
        continue;
      where
        .at(...path, 'properties', name, 'readOnly')
        .key.report(
          'field/invalid-schema',
          `A request sets the object around ${name} as a whole, and would leave it with no value.`,
          'Make it a field of its own, or neither require it nor give it a default.',
        );
    }
    return part;
  });
}

export function columnTypeOf(schema: JsonSchema): ColumnType {
  const types = typesOf(schema).filter((type) => type !== 'null');
  switch (types.length === 1 ? types[0] : undefined) {
    case 'string':
      return schema.format === 'date-time' ? 'instant' : 'text';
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

/** What a request sends. */
export function inputSchema(fields: readonly Field[]): JsonSchema {
  const required = fields.filter(mustBeSent).map(({ name }) => name);
  return without(objectOf(propertiesOf(fields), required), 'readOnly');
}

/** Any part of what a request sends. A field that is left out keeps its value, not its default. */
export function patchSchema(fields: readonly Field[]): JsonSchema {
  const properties = fields.map(
    (field) => [field.name, withoutDefault(valueSchema(field))] as const,
  );
  return without(objectOf(Object.fromEntries(properties), []), 'readOnly');
}

/** What the user's code gives: an output or a payload. */
export function outputSchema(fields: readonly Field[]): JsonSchema {
  const required = fields.filter((field) => !field.optional).map(({ name }) => name);
  return without(objectOf(propertiesOf(fields), required), 'writeOnly');
}

/** A row as it is sent: every field is there, and an optional one that is unset is null. */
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
