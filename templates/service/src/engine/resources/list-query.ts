import { checkPaging, checkUnrepeated, reject } from './input-checks.js';
import type { Params } from './operation.js';
import type { AnyRow, Resource } from './resource.js';
import type { Sort, Where } from './storage.js';

const MAX_SORT_FIELDS = 4;
const MAX_IN_VALUES = 100;
const OPERATOR = /^(.+)\[(\w+)\]$/;
/** The repository's names for the operators that it does not call as a URL does. */
const COMPARISONS: Readonly<Record<string, string>> = { ne: 'not', starts_with: 'startsWith' };

export interface Paging {
  page: number;
  size: number;
}

export interface ListQuery extends Paging {
  /** The filters without an operator. */
  where: Where<AnyRow>;
  /** One for each filter with an operator. */
  and: Where<AnyRow>[];
  sort?: Sort<AnyRow>[];
  search?: string;
  after?: string;
  include?: string;
}

/** The query has only parameters of the list's contract. A filter comes before `q` and the like. */
export function listQueryOf(resource: Resource, query: Params): ListQuery {
  const where: Record<string, unknown> = {};
  const and: Where<AnyRow>[] = [];
  const others: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(query)) {
    const [, field, operator] = OPERATOR.exec(name) ?? [];
    if (field && operator) and.push({ [field]: testOf(name, operator, value) });
    else if (resource.filterable?.includes(name)) where[name] = value;
    else others[name] = value;
  }
  const { page, size } = others as unknown as Paging;
  checkPaging(page, size);
  checkUnrepeated(query);
  const { sort, q: search, after, include } = others as Record<string, string | undefined>;
  if (after !== undefined && page > 1)
    reject('query', ['page'], 'cannot go with after', 'not_allowed');
  const order = sort === undefined ? undefined : sortOf(resource, sort);
  return { page, size, where: where as Where<AnyRow>, and, sort: order, search, after, include };
}

function testOf(name: string, operator: string, value: unknown): Where<AnyRow>[string] {
  if (operator === 'null') {
    if (typeof value !== 'boolean') reject('query', [name], 'must be boolean', 'wrong_type');
    return value ? null : { not: null };
  }
  if (Array.isArray(value) && value.length > MAX_IN_VALUES) {
    reject('query', [name], `must not have over ${MAX_IN_VALUES} values`, 'too_many');
  }
  return { [COMPARISONS[operator] ?? operator]: value };
}

function sortOf({ sortable }: Resource, text: string): Sort<AnyRow>[] {
  const known = [...sortable, 'created_at', 'updated_at'];
  const sort = text.split(',').map((name) => ({
    field: name.replace(/^-/, ''),
    descending: name.startsWith('-'),
  }));
  const fields = new Set(sort.map(({ field }) => field));
  if ([...fields].some((field) => !known.includes(field))) {
    const message = `must name fields of ${JSON.stringify(known)}, each with or without a minus`;
    reject('query', ['sort'], message, 'not_allowed');
  }
  if (fields.size < sort.length) reject('query', ['sort'], 'must not repeat a field', 'duplicate');
  if (sort.length > MAX_SORT_FIELDS) {
    reject('query', ['sort'], `must not have over ${MAX_SORT_FIELDS} fields`, 'too_many');
  }
  return sort;
}
