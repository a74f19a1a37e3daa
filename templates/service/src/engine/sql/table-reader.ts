import type { SelectQueryBuilder } from 'kysely';
import type { CursorPage, Page, Query, Row, Scope, Where } from '../resources/storage.js';
import { allOf, among, conditionsFor, fullyDefined, type Condition } from './conditions.js';
import { cursorOf, stretchesAfter } from './cursor.js';
import type { AnyTables, Statement } from './drivers/driver.js';
import { orderBy, sortKeys, type SortKey } from './order.js';
import type { SqlDatabase } from './sql-database.js';
import type { SqlStorage } from './sql-storage.js';
import type { StoredTable } from './stored-table.js';
import type { Transaction } from './transaction.js';

export type StoredRow = Row & Record<string, string | number | boolean | object | null>;

type Select = SelectQueryBuilder<AnyTables, string, unknown>;
type Locking = { lock?: boolean } | undefined;

/** The reads of a repository. Every statement gets its conditions from `matching`. */
export class TableReader {
  protected readonly database: SqlDatabase;

  constructor(
    protected readonly storage: SqlStorage,
    readonly table: StoredTable,
    protected readonly scope: Scope,
  ) {
    this.database = storage.database;
  }

  async find(id: string, options?: Locking): Promise<StoredRow | undefined> {
    if (typeof id !== 'string' || id.includes('\0')) return undefined;
    if (options?.lock) this.storage.willLock(id);
    if (this.inScope().length > 0) return this.findOne({ id }, options);
    const sql = this.table.cachedSql(options?.lock ? 'lock' : 'find', () =>
      this.#locking(this.#select().where('id', '=', id), options).compile(),
    );
    return (await this.#rows('find', { sql, parameters: [id] }, options?.lock))[0];
  }

  async findOne(where: Where<StoredRow>, options?: Locking): Promise<StoredRow | undefined> {
    const conditions = this.matching({ where: fullyDefined(where) });
    const first = this.#sorted(conditions, sortKeys(this.table)).limit(1);
    return (await this.#rows('find', this.#locking(first, options).compile(), options?.lock))[0];
  }

  async findAll(
    query: Query<StoredRow> & { limit?: number; offset?: number } = {},
  ): Promise<StoredRow[]> {
    const { offset, limit = offset === undefined ? undefined : Number.MAX_SAFE_INTEGER } = query;
    let select = this.#sorted(await this.#conditionsOf(query), sortKeys(this.table, query.sort));
    if (limit !== undefined) select = select.limit(atLeast(0, limit));
    if (offset !== undefined) select = select.offset(atLeast(0, offset));
    return this.#rows('list', select.compile());
  }

  async list(query: Query<StoredRow> & { page: number; size: number }): Promise<Page<StoredRow>> {
    const { page, size } = query;
    const skipped = Math.min((atLeast(1, page) - 1) * atLeast(1, size), Number.MAX_SAFE_INTEGER);
    const conditions = await this.#conditionsOf(query);
    const select = this.#sorted(conditions, sortKeys(this.table, query.sort));
    const items = await this.#rows('list', select.limit(size).offset(skipped).compile());
    const isLast = items.length < size && (items.length > 0 || page === 1);
    const total = isLast ? skipped + items.length : await this.#count(conditions, !!query.search);
    return { items, total, page, size, pages: Math.ceil(total / size) };
  }

  async listAfter(
    query: Query<StoredRow> & { after?: string; size: number },
  ): Promise<CursorPage<StoredRow>> {
    const { name } = this.table;
    const size = atLeast(1, query.size);
    const keys = sortKeys(this.table, query.sort);
    const conditions = await this.#conditionsOf(query);
    // One row more than the page shows whether another page follows.
    let rows: StoredRow[] = [];
    for (const stretch of stretchesAfter(name, keys, query.after)) {
      if (rows.length > size) break;
      const select = this.#sorted([...conditions, ...stretch.conditions], stretch.keys);
      rows = rows.concat(await this.#rows('list', select.limit(size + 1 - rows.length).compile()));
    }
    const last = rows.length > size ? rows[size - 1] : undefined;
    return { items: rows.slice(0, size), next: last ? cursorOf(name, keys, last) : null };
  }

  async count(where?: Where<StoredRow>): Promise<number> {
    return this.#count(this.matching({ where }));
  }

  /** Those of `ids` that this repository sees. None of them can be deleted until the commit. */
  async keep(transaction: Transaction, ids: readonly unknown[]): Promise<unknown[]> {
    const { table } = this;
    const scope = this.inScope();
    const compile = (): Statement => {
      const select = this.database.builder
        .selectFrom(table.name)
        .select('id')
        .where(allOf([among(table, 'id', ids), ...scope]));
      return (table.isPostgres ? select.forKeyShare() : select).compile();
    };
    const isPlain = ids.length === 1 && scope.length === 0;
    const statement = isPlain
      ? { sql: table.cachedSql('exists', compile), parameters: ids }
      : compile();
    const { rows } = await transaction.execute(`find ${table.name}`, statement);
    return rows.map(({ id }) => id);
  }

  /** What a row must meet to be seen at all. Features add to it. */
  protected inScope(): Condition[] {
    return [];
  }

  protected searchFor(_text: string): Promise<Condition[]> {
    throw new TypeError(`The resource of ${this.table.name} has no search fields`);
  }

  matching(query: Query<StoredRow>): Condition[] {
    return [...conditionsFor(this.table, query), ...this.inScope()];
  }

  async #conditionsOf(query: Query<StoredRow>): Promise<Condition[]> {
    const conditions = this.matching(query);
    return query.search ? [...conditions, ...(await this.searchFor(query.search))] : conditions;
  }

  #select(): Select {
    return this.database.builder.selectFrom(this.table.name).select(this.table.selection);
  }

  #sorted(conditions: readonly Condition[], keys: readonly SortKey[]): Select {
    return this.#select().where(allOf(conditions)).orderBy(orderBy(keys));
  }

  /**
   * SQLite transactions are already exclusive. PostgreSQL's stronger `for update` would also block
   * references to the row, and deadlock two writers whose rows refer to each other.
   */
  #locking(select: Select, options: Locking): Select {
    return options?.lock && this.table.isPostgres ? select.forNoKeyUpdate() : select;
  }

  async #rows(verb: string, statement: Statement, locks = false): Promise<StoredRow[]> {
    const { rows } = await this.storage.read(`${verb} ${this.table.name}`, statement, !locks);
    return rows.map((cells) => this.table.toRow(cells) as StoredRow);
  }

  async #count(conditions: readonly Condition[], readsRows = false): Promise<number> {
    const { builder } = this.database;
    const matching = builder.selectFrom(this.table.name).where(allOf(conditions));
    // SQLite would go by any index. In the order of their ids, rows are read ten times as fast.
    const source =
      readsRows && !this.table.isPostgres
        ? builder.selectFrom(matching.select('id').orderBy('id').limit(-1).as('rows'))
        : matching;
    const statement = (source as Select).select(({ fn }) => fn.countAll().as('total')).compile();
    const { rows } = await this.storage.read(`count ${this.table.name}`, statement, true);
    return Number(rows[0]?.total);
  }
}

function atLeast(minimum: number, count: number): number {
  if (Number.isInteger(count) && count >= minimum) return count;
  throw new RangeError(`Expected a whole number of at least ${minimum}, but got ${count}`);
}
