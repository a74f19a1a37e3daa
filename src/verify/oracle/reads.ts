// What a read must hold, given what is stored.
import { isDeepStrictEqual } from 'node:util';
import { isRecord } from '../../json.js';
import { columnTypeOf } from '../../model/api/fields.js';
import { isFilter } from '../../model/api/query-parameters.js';
import { includable } from '../../model/api/references.js';
import type { Operation } from '../../model/operation.js';
import { mayRead, outcomeOf } from '../../model/oracle/rules.js';
import type { Resource } from '../../model/service.js';
import { preview } from '../comparator.js';
import type { Fields } from '../protocol.js';
import type { Located, Snapshot } from './snapshot.js';
import { matchesQuery, orderOf, Undecided } from './values.js';

/** A response, or what was stored, contradicts the specs. */
export class Contradiction extends Error {}

const DEFAULT_SIZE = 20;

export interface Read {
  operation: Operation;
  resource: Resource;
  /** The row that the path names. For a list, its parent. */
  at: Located | undefined;
  query: Fields;
  data: Fields;
  stored: Snapshot;
  /** Whether a hook of that name may have changed what the resource shows. */
  hasHook(resource: Resource, ...names: string[]): boolean;
  /** The last row before each cursor that has been handed out. */
  cursors: Map<unknown, Fields>;
}

export function expectEqual(actual: unknown, expected: unknown, what: string): void {
  // JSON has no -0.
  const [one, other] = [actual, expected].map((each): unknown =>
    JSON.parse(JSON.stringify({ each })),
  );
  if (isDeepStrictEqual(one, other)) return;
  throw new Contradiction(`${what} is ${preview(actual)}, but must be ${preview(expected)}.`);
}

export function checkGet(read: Read): void {
  if (!read.at || read.hasHook(read.resource, 'beforeGet', 'afterGet')) return;
  checkRow(read, read.data, read.at, includesOf(read), 'data');
}

export function checkList(read: Read): void {
  const { operation, resource, at, query, data, stored } = read;
  const items = data.items as Fields[];
  const all = stored.rows(resource, { withDeleted: true });
  const visible = stored
    .rows(resource)
    .filter(
      (each) =>
        each.parent?.row.id === at?.row.id &&
        outcomeOf(operation, stored.standingAt(each)) === 'allowed',
    );
  const leaked = all.find(
    ({ row }) =>
      items.some(({ id }) => id === row.id) && !visible.some((each) => each.row.id === row.id),
  );
  if (leaked)
    throw new Contradiction(
      `The list holds ${String(leaked.row.id)}, which the caller may not see here.`,
    );
  if (read.hasHook(resource, 'beforeList', 'afterList')) return;

  for (const [index, item] of items.entries()) {
    const located = visible.find(({ row }) => row.id === item.id);
    if (!located)
      throw new Contradiction(`The list holds ${String(item.id)}, which is not stored.`);
    checkRow(read, item, located, includesOf(read), `items[${index}]`);
    if (data.next && index === items.length - 1) read.cursors.set(data.next, located.row);
  }
  try {
    const order = orderOf(resource, query.sort);
    const rows = visible
      .map(({ row }) => row)
      .filter((row) => matchesQuery(resource, row, query))
      .sort(order);
    if (query.after === undefined || isFilter(resource, 'after'))
      return checkPage(read, rows, ({ id }) => id);
    const last = read.cursors.get(query.after);
    const rest = rows.filter((row) => !last || order(row, last) > 0);
    const size = Number(query.size ?? DEFAULT_SIZE);
    expectEqual(
      items.map(({ id }) => id),
      rest.slice(0, size).map(({ id }) => id),
      'The page',
    );
    expectEqual(data.next !== null, rest.length > size, 'Whether a page follows');
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
  }
}

export function checkMembers(read: Read): void {
  if (!read.at || read.hasHook(read.resource, 'afterListMembers')) return;
  checkPage(read, read.stored.members(read.at), ({ user_id, role }) => [user_id, role]);
}

export function checkHistory(read: Read): void {
  if (!read.at || read.hasHook(read.resource, 'afterHistory')) return;
  checkPage(read, read.stored.history(read.at), ({ action, by, changes }) => [action, by, changes]);
}

function checkPage({ query, data }: Read, rows: Fields[], shown: (row: Fields) => unknown): void {
  const [page, size] = [Number(query.page ?? 1), Number(query.size ?? DEFAULT_SIZE)];
  const { items, ...counts } = data;
  expectEqual(
    (items as Fields[]).map(shown),
    rows.slice((page - 1) * size, page * size).map(shown),
    'The page',
  );
  expectEqual(
    counts,
    { total: rows.length, page, size, pages: Math.ceil(rows.length / size) },
    'Its count',
  );
}

function includesOf({ resource, query }: Read): string[] {
  return isFilter(resource, 'include') ? [] : [query.include ?? []].flat().map(String);
}

function checkRow(
  read: Read,
  shown: Fields,
  { resource, row }: Located,
  paths: string[],
  where: string,
): void {
  const embedded = includable(resource).filter(({ name }) =>
    paths.some((path) => path.split('.')[0] === name),
  );
  expectEqual(shown.id, row.id, `${where}.id`);
  for (const field of resource.fields) {
    const { name, writeOnly } = field;
    // An object may have parts that are write-only.
    const isPlain = columnTypeOf(field) !== 'json' || !JSON.stringify(row[name])?.includes('{');
    if (!isPlain || embedded.some((each) => each.name === name)) continue;
    expectEqual(shown[name], writeOnly ? undefined : row[name], `${where}.${name}`);
  }
  for (const { name, field, target } of embedded) {
    const readable = [row[field.name] ?? []]
      .flat()
      .flatMap((id) => read.stored.byId(target, id) ?? [])
      .filter((each) => mayRead(target, read.stored.standingAt(each)));
    const found = [shown[name] ?? []].flat().filter(isRecord);
    const isHooked = read.hasHook(target, 'beforeGet', 'afterGet');
    const expected = readable.filter(
      (each) => !isHooked || found.some(({ id }) => id === each.row.id),
    );
    expectEqual(
      found.map(({ id }) => id),
      expected.map((each) => each.row.id),
      `What ${where}.${name} embeds`,
    );
    if (isHooked) continue;
    const below = paths.flatMap((path) =>
      path.startsWith(`${name}.`) ? path.slice(name.length + 1) : [],
    );
    expected.forEach((each, index) =>
      checkRow(read, found[index] ?? {}, each, below, `${where}.${name}`),
    );
  }
}
