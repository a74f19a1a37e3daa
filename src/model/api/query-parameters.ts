// The query parameters with which a resource's rows are read.
import { defined, type JsonSchema } from '../../json.js';
import type { Parameter } from '../operation.js';
import { typesOf, UUID, withoutDefault } from '../schema/build.js';
import { decimalPattern, scaleOf } from '../schema/decimal.js';
import type { Field, Resource } from '../service.js';
import { columnTypeOf, isNullable, isText } from './fields.js';
import { includable } from './references.js';

export const PAGING: Parameter[] = [
  // The bound keeps the offset a safe integer.
  query('page', { type: 'integer', minimum: 1, maximum: 1_000_000_000, default: 1 }),
  query('size', { type: 'integer', minimum: 1, maximum: 100, default: 20 }),
];

// The engine enforces these limits, also without the validation standard.
const MAX_SORT_FIELDS = 4;
const MAX_IN_VALUES = 100;
const MAX_SEARCH_LENGTH = 200;

const RANGES = ['gt', 'gte', 'lt', 'lte'];
const AFTER = 'Pages by cursor: empty for the first page, and then the `next` of the page before.';

/** A filter keeps its name, so a list with one named `after` or `include` goes without that. */
export function listParameters(resource: Resource): Parameter[] {
  const { fields, search } = resource;
  const sortable = fields.filter(({ sort }) => sort).map(({ name }) => name);
  const orders = [...sortable, 'created_at', 'updated_at'].flatMap((name) => [name, `-${name}`]);
  const words = `Words that must all be in ${search.join(' or ')}, in any letter case.`;
  const own = [
    query('after', { type: 'string' }, AFTER),
    commaList('sort', { type: 'string', enum: orders }, MAX_SORT_FIELDS),
    ...(search.length > 0
      ? [query('q', { type: 'string', maxLength: MAX_SEARCH_LENGTH }, words)]
      : []),
    ...includeParameter(resource),
  ];
  const filters = fields.filter(({ filter }) => filter).flatMap(filterParameters);
  return [...PAGING, ...own.filter(({ name }) => !isFilter(resource, name)), ...filters];
}

export function includeParameter(resource: Resource): Parameter[] {
  const paths = includable(resource).flatMap(({ name, target }) => [
    name,
    ...includable(target).map((below) => `${name}.${below.name}`),
  ]);
  const description =
    'The references to embed. One that the caller may not read is null, or left out.';
  return paths.length > 0
    ? [{ ...commaList('include', { type: 'string', enum: paths }), description }]
    : [];
}

export function isFilter({ fields }: Resource, name: string): boolean {
  return fields.some((field) => field.filter && field.name === name);
}

/** The operators that make sense for a filter, such as `gte`. */
export function operatorsOf(field: Field): string[] {
  const { references, schema } = field;
  const isListed = schema.enum !== undefined || schema.const !== undefined;
  const isName = references !== undefined || (isListed && isText(field));
  return [
    'ne',
    'in',
    ...(isNullable(field) ? ['null'] : []),
    ...(isName || columnTypeOf(field) === 'boolean' ? [] : RANGES),
    ...(isText(field) && !isName ? ['starts_with', 'contains'] : []),
  ];
}

/** A value to compare with has the field's kind, but need not be within its limits. */
export function operandOf(field: Field): JsonSchema {
  if (field.references !== undefined) return UUID;
  const { schema } = field;
  const [type] = typesOf(schema).filter((each) => each !== 'null');
  const scale = scaleOf(schema);
  return defined({
    type,
    format: /^(date(-time)?|decimal)$/.test(schema.format ?? '') ? schema.format : undefined,
    enum: type === 'string' ? schema.enum?.filter((value) => value !== null) : undefined,
    pattern: scale === undefined ? undefined : decimalPattern(scale),
    'x-scale': scale,
  });
}

/** The field of a parameter such as `total[gte]`. No field's name has a bracket. */
export function fieldOfOperator(name: string): string | undefined {
  return /^(.+)\[\w+\]$/.exec(name)?.[1];
}

function filterParameters(field: Field): Parameter[] {
  const { name, ignoreCase } = field;
  const { readOnly, ...schema } = field.schema;
  const operand = operandOf(field);
  const isExact = !ignoreCase && columnTypeOf(field) !== 'json';
  const operators = operatorsOf(field).map((operator) => {
    const full = `${name}[${operator}]`;
    if (operator === 'in') return commaList(full, operand, MAX_IN_VALUES);
    if (operator === 'null') return query(full, { type: 'boolean' });
    return query(full, /starts_with|contains/.test(operator) ? { type: 'string' } : operand);
  });
  return [query(name, isExact ? withoutDefault(schema) : operand), ...operators];
}

function commaList(name: string, items: JsonSchema, maxItems?: number): Parameter {
  return { ...query(name, defined({ type: 'array', items, maxItems })), explode: false };
}

function query(name: string, schema: JsonSchema, description?: string): Parameter {
  return { name, in: 'query', required: false, schema, description };
}
