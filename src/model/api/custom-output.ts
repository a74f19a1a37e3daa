// The response of an operation of api.yaml.
import { isRecord, ONE_SCHEMA, SCHEMA_LIST, SCHEMA_MAP, type JsonSchema } from '../../json.js';
import type { FieldSpec, OperationSpec, SpecPath } from '../../spec/types.js';
import { USER } from '../accounts.js';
import { jsonResponse, noContent, type Operation } from '../operation.js';
import type { Reporter } from '../reporter.js';
import { ref } from '../schema/build.js';
import { mapSchema } from '../schema/walk.js';
import type { Resource } from '../service.js';
import type { ApiContext } from './context.js';
import { outputSchema, transientFields } from './fields.js';
import { fileContents, isFileSpec, mediaTypesOf } from './files.js';

const DISPOSITION = {
  description: 'Has the name of the file.',
  schema: { type: 'string' },
} as const;

type RowSchema = (name: string, where: Reporter) => JsonSchema;

export function responseOf(
  { output, status }: OperationSpec,
  where: Reporter,
  resources: ReadonlyMap<string, Resource>,
  { accounts }: ApiContext,
): Pick<Operation, 'responses' | 'download'> {
  if (output === undefined) return { responses: [noContent(status)] };
  if (status === 204 || status === 205) {
    const message = `A ${status} has no body, so it cannot carry the output.`;
    where.at('status').report('route/invalid', message, 'Use 200, or remove output.');
  }
  const at = where.at('output');
  if (isFileSpec(output)) {
    const headers = { 'Content-Disposition': DISPOSITION };
    const response = { ...noContent(status ?? 200), content: fileContents(output, at), headers };
    return { responses: [response], download: mediaTypesOf(output) };
  }

  const rowOf: RowSchema = (name, place) => {
    const row = (resources.get(name) ?? (name === USER ? accounts : undefined))?.schemas.row;
    if (!row) place.unknown('resource', name, [...resources.keys(), ...(accounts ? [USER] : [])]);
    return row ? ref(row) : {};
  };
  const schema = typeof output === 'string' ? rowOf(output, at) : fieldsSchema(output, at, rowOf);
  return { responses: [jsonResponse(status ?? 200, schema)] };
}

/** Each name of a resource is set aside while the fields are checked, and then put back as a row. */
function fieldsSchema(
  output: Record<string, FieldSpec | string>,
  where: Reporter,
  rowOf: RowSchema,
): JsonSchema {
  const rows: JsonSchema[] = [];
  const setAside = (part: unknown, path: SpecPath): unknown => {
    if (typeof part === 'string') return { 'x-row': rows.push(rowOf(part, where.at(...path))) - 1 };
    if (!isRecord(part)) return part;
    return mapValues(part, (value, keyword) => {
      const below = (each: unknown, step: string | number): unknown =>
        setAside(each, [...path, keyword, step]);
      if (ONE_SCHEMA.has(keyword)) return setAside(value, [...path, keyword]);
      if (SCHEMA_LIST.has(keyword) && Array.isArray(value)) return value.map(below);
      return SCHEMA_MAP.has(keyword) && isRecord(value) ? mapValues(value, below) : value;
    });
  };
  const fields = mapValues(output, (field, name) => setAside(field, [name]) as FieldSpec);
  const schema = outputSchema(transientFields(fields, where));
  return mapSchema(schema, (part) => rows[Number(part['x-row'])] ?? part);
}

function mapValues<Value>(
  object: object,
  change: (value: unknown, key: string) => Value,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(object).map(([key, each]) => [key, change(each, key)]));
}
