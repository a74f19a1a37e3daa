import type { SelectQueryBuilder } from 'kysely';
import { v7 as uuidV7 } from 'uuid';
import type { Page, Query, Repository, Row, Where } from '../resources/storage.js';
import type { Change } from '../runtime/platform.js';
import { ServiceError } from '../runtime/service-error.js';
import { conditionFor, orderFor } from './conditions.js';
import type { AnyTables, Cells, Statement } from './drivers/driver.js';
import type { SqlDatabase } from './sql-database.js';
import type { SqlStorage } from './sql-storage.js';
import type { StoredTable } from './stored-table.js';
import { checkReferences, writeRows } from './writes.js';

type Select = SelectQueryBuilder<AnyTables, string, unknown>;

export class SqlRepository<Stored extends Row, Values> implements Repository<Stored, Values> {
  constructor(
    private readonly database: SqlDatabase,
    private readonly storage: SqlStorage,
    private readonly table: StoredTable,
  ) {}

  async find(id: string, options?: { lock?: boolean }): Promise<Stored | undefined> {
    if (typeof id !== 'string' || id.includes('\0')) return undefined;
    if (options?.lock) this.storage.willLock(id);
    const sql = this.table.cachedSql(options?.lock ? 'lock' : 'find', () =>
      this.#locking(this.#select().where('id', '=', id), options).compile(),
    );
    return (await this.#rows('find', { sql, parameters: [id] }, options?.lock))[0];
  }

  async findOne(where: Where<Stored>, options?: { lock?: boolean }): Promise<Stored | undefined> {
    const first = this.#matching({ where: fullyDefined(where) }).limit(1);
    return (await this.#rows('find', this.#locking(first, options).compile(), options?.lock))[0];
  }

  async findAll(query: Query<Stored> & { limit?: number } = {}): Promise<Stored[]> {
    const all = this.#matching(query);
    const some = query.limit === undefined ? all : all.limit(atLeast(0, query.limit));
    return this.#rows('list', some.compile());
  }

  async list(query: Query<Stored> & { page: number; size: number }): Promise<Page<Stored>> {
    const { page, size } = query;
    const skipped = Math.min((atLeast(1, page) - 1) * atLeast(1, size), Number.MAX_SAFE_INTEGER);
    const select = this.#matching(query).limit(size).offset(skipped);
    const items = await this.#rows('list', select.compile());
    const isLast = items.length < size && (items.length > 0 || page === 1);
    const total = isLast ? skipped + items.length : await this.#count(query);
    return { items, total, page, size, pages: Math.ceil(total / size) };
  }

  count(where?: Where<Stored>): Promise<number> {
    return this.#count({ where });
  }

  async insert(values: Values): Promise<Stored> {
    const { table, database } = this;
    const cells = table.toCells(values as object, true);
    const [row] = await this.#write('created', cells, () => {
      const id = uuidV7();
      const now = new Date(parseInt(id.slice(0, 8) + id.slice(9, 13), 16)).toISOString();
      const all = { ...cells, id, created_at: now, updated_at: now };
      const sql = table.cachedSql('insert', () =>
        database.builder.insertInto(table.name).values(all).returning(table.selection).compile(),
      );
      return { sql, parameters: Object.values(all) };
    });
    return row as Stored;
  }

  async update(id: string, changes: Partial<Values>): Promise<Stored> {
    const cells = this.table.toCells(changes, false);
    const build = (): Statement =>
      this.database.builder
        .updateTable(this.table.name)
        .set({ ...cells, updated_at: new Date().toISOString() })
        .where(conditionFor(this.table, { where: fullyDefined({ id }) }))
        .returning(this.table.selection)
        .compile();
    const [row] = await this.#write('updated', cells, build, id);
    if (!row) throw new ServiceError({ code: 'resource/not_found' });
    return row;
  }

  delete(id: string): Promise<void> {
    return this.deleteAll({ id } as Where<Stored>);
  }

  async deleteAll(where: Where<Stored>): Promise<void> {
    const { table, database } = this;
    const condition = conditionFor(table, { where: fullyDefined(where) });
    const { builder } = database;
    const members = database.membersOf(table);
    await this.storage.write(async (transaction) => {
      if (typeof where.id === 'string') transaction.firstRow ??= where.id;
      // Members would cascade, but listeners need them to know who could read the row.
      if (members) {
        const rows = builder.selectFrom(table.name).select('id').where(condition);
        const memberships = builder
          .deleteFrom(members.name)
          .where('row_id', 'in', database.isPostgres ? rows.forUpdate() : rows)
          .returning(members.selection);
        await writeRows(transaction, members, 'deleted', memberships.compile());
      }
      const rows = builder.deleteFrom(table.name).where(condition).returning(table.selection);
      await writeRows(transaction, table, 'deleted', rows.compile());
    });
  }

  #select(): Select {
    return this.database.builder.selectFrom(this.table.name).select(this.table.selection);
  }

  #matching(query: Query<Stored>): Select {
    return this.#select()
      .where(conditionFor(this.table, query))
      .orderBy(orderFor(this.table, query.sort));
  }

  /**
   * SQLite transactions are already exclusive. PostgreSQL's stronger `for update` would also block
   * references to the row, and deadlock two writers whose rows refer to each other.
   */
  #locking(select: Select, options?: { lock?: boolean }): Select {
    return options?.lock && this.database.isPostgres ? select.forNoKeyUpdate() : select;
  }

  async #rows(verb: string, statement: Statement, locks = false): Promise<Stored[]> {
    const { rows } = await this.storage.read(`${verb} ${this.table.name}`, statement, !locks);
    return rows.map((cells) => this.table.toRow(cells) as Stored);
  }

  async #count(query: Query<Stored>): Promise<number> {
    const statement = this.database.builder
      .selectFrom(this.table.name)
      .select(({ fn }) => fn.countAll().as('total'))
      .where(conditionFor(this.table, query))
      .compile();
    const { rows } = await this.storage.read(`count ${this.table.name}`, statement, true);
    return Number(rows[0]?.total);
  }

  #write(
    action: Change['action'],
    cells: Cells,
    build: () => Statement,
    id?: string,
  ): Promise<Stored[]> {
    const { table } = this;
    return this.storage.write(async (transaction) => {
      transaction.firstRow ??= id;
      await checkReferences(transaction, table, cells);
      const rows = await writeRows(transaction, table, action, build(), table.touchesUnique(cells));
      return rows as Stored[];
    });
  }
}

/** An accidentally undefined condition must not widen a look-up or a delete to other rows. */
function fullyDefined<Conditions extends object>(where: Conditions): Conditions {
  for (const [field, test] of Object.entries<unknown>(where as Cells)) {
    const parts = typeof test === 'object' && test ? Object.values(test) : [test];
    if (parts.length === 0 || parts.includes(undefined)) {
      throw new TypeError(`The condition on ${field} is undefined`);
    }
  }
  return where;
}

function atLeast(minimum: number, count: number): number {
  if (Number.isInteger(count) && count >= minimum) return count;
  throw new RangeError(`Expected a whole number of at least ${minimum}, but got ${count}`);
}
