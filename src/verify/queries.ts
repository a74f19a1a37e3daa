import { isFilter, operatorsOf } from '../model/api/query-parameters.js';
import type { Field, Resource } from '../model/service.js';
import type { Fields } from './protocol.js';

const MAX_TEXT = 100;

/** Each filter with each operator, each order, and searches, all with values that `items` have. */
export function queriesFor(resource: Resource, items: readonly Fields[]): Fields[] {
  const filters = resource.fields
    .filter(({ filter }) => filter)
    .map((field) => filtersFor(field, items));
  const sortable = resource.fields.filter(({ sort }) => sort).map(({ name }) => name);
  const pairs = sortable
    .slice(1)
    .flatMap((name, at) => [`${sortable[at]},-${name}`, `-${name},-${sortable[at]}`]);
  const sorts = [...sortable, 'updated_at'].flatMap((name) => [name, `-${name}`]);
  const together = filters.flatMap((queries) =>
    queries.filter((query) => JSON.stringify(query).includes('[ne]')),
  );
  return [
    ...filters.flat(),
    ...(together.length > 1 ? [Object.assign({}, ...together) as Fields] : []),
    ...[...sorts, '-created_at', ...pairs].map((sort) => ({ sort: sort.split(',') })),
    ...searchesFor(resource, items),
  ];
}

function filtersFor(field: Field, items: readonly Fields[]): Fields[] {
  const values = [...new Set(items.flatMap((item) => item[field.name] ?? []))]
    .filter(isSendable)
    .sort();
  const middle = values[Math.floor(values.length / 2)];
  const operandsOf = (operator: string): unknown[] => {
    if (operator === 'null') return [true, false];
    if (middle === undefined) return [];
    if (operator === 'in') return [values.slice(0, 2)];
    const letters = [...String(middle)];
    if (operator === 'starts_with')
      return [letters.slice(0, 2).join(''), letters.slice(1).join('') || '_'];
    if (operator === 'contains')
      return [letters.slice(1, 3).join('').toUpperCase() || '_', letters.at(-1), '%'];
    return [middle];
  };
  const exact = field.ignoreCase ? String(middle).toUpperCase() : middle;
  return [
    ...(middle === undefined ? [] : [{ [field.name]: exact }]),
    ...operatorsOf(field).flatMap((operator) =>
      operandsOf(operator).map((operand) => ({ [`${field.name}[${operator}]`]: operand })),
    ),
  ];
}

function searchesFor(resource: Resource, items: readonly Fields[]): Fields[] {
  if (isFilter(resource, 'q')) return [];
  const wordsIn = (item: Fields | undefined): string[] =>
    resource.search.flatMap((name) => /[a-z\d]{1,20}/i.exec(String(item?.[name] ?? ''))?.[0] ?? []);
  const [own, others] = [wordsIn(items[0]), wordsIn(items[1])];
  const [word] = own;
  if (word === undefined) return [];
  const searches = [
    ...own,
    own.join(' ').toUpperCase(),
    word.slice(0, 2),
    [word, ...others].join(' '),
    '%',
    '_',
  ];
  return [...new Set(searches)].map((q) => ({ q }));
}

function isSendable(value: unknown): boolean {
  return typeof value !== 'string' || (value !== '' && value.length <= MAX_TEXT);
}

/** Queries that the schemas allow, and the engine must reject. */
export function badQueriesFor(resource: Resource): Fields[] {
  return [
    { sort: ['updated_at', '-updated_at'] },
    ...(isFilter(resource, 'after') ? [] : [{ after: '', page: 2 }, { after: 'made.up' }]),
    ...(resource.search[0] && !isFilter(resource, 'q') ? [{ q: 'a b c d e f g h i j k' }] : []),
  ];
}
