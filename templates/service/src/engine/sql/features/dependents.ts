import { sql, type RawBuilder } from 'kysely';
import { ALL_ROWS } from '../../resources/storage.js';
import type { Change } from '../../runtime/platform.js';
import { allOf, among, conditionsFor, type Condition } from '../conditions.js';
import type { Feature, SqlRepository } from '../repository.js';
import { storedName, type ColumnDefinition } from '../schema.js';
import type { SqlStorage } from '../sql-storage.js';
import type { StoredTable } from '../stored-table.js';
import type { Transaction } from '../transaction.js';

/** A column that refers to some table, and what a delete there does to this column's row. */
interface Referrer {
  table: StoredTable;
  column: ColumnDefinition;
  rule: 'cascade' | 'set_null' | 'restrict';
}

/**
 * Deletes what goes with a row, and clears references to it. The database could too, but would
 * leave no history, no event and no new `updated_at`.
 */
export const cascading: Feature = (Base) =>
  class extends Base {
    protected override async remove(transaction: Transaction, condition: Condition): Promise<void> {
      const rows = await Dependents.of(this.storage, transaction, this.table, condition);
      await rows.delete('deleted');
    }
  };

/** Some rows with all that cascades from them, locked so that nothing new can refer to them. */
export class Dependents {
  readonly #ids = new Map<StoredTable, Set<string>>();

  private constructor(
    private readonly storage: SqlStorage,
    private readonly transaction: Transaction,
  ) {}

  /** Starts at the rows that meet `condition`. With `only`, it follows no other rows than those. */
  static async of(
    storage: SqlStorage,
    transaction: Transaction,
    root: StoredTable,
    condition: Condition,
    only: Condition[] = [],
  ): Promise<Dependents> {
    const found = new Dependents(storage, transaction);
    const queue: [StoredTable, Condition][] = [[root, condition]];
    for (const [table, reached] of queue) {
      const known = found.#ids.get(table) ?? new Set<string>();
      const locked = await found.#select(table, [reached, ...only]);
      const fresh = locked.filter((id) => !known.has(id));
      if (fresh.length === 0) continue;
      for (const id of fresh) known.add(id);
      found.#ids.set(table, known);
      for (const each of found.#referrers(table, 'cascade')) {
        queue.push([each.table, refersTo(each, fresh)]);
      }
    }
    return found;
  }

  /** The repository of each table, with the condition for its rows. Children come first. */
  get tables(): [SqlRepository, Condition][] {
    return [...this.#ids]
      .sort(([one], [other]) => this.#depthOf(other) - this.#depthOf(one))
      .map(([table, ids]) => [this.#rowsOf(table), among(table, 'id', [...ids])]);
  }

  async delete(action: Change['action']): Promise<void> {
    await this.clearReferences();
    for (const [rows, condition] of this.tables) {
      await rows.deleteRows(this.transaction, condition, action);
    }
  }

  /** Applies `set_null` to the other rows that refer to these. A list loses their ids. */
  async clearReferences(): Promise<void> {
    for (const [{ table, column }, condition, ids] of this.#outside('set_null')) {
      const cells = { [storedName(column)]: column.links ? listWithout(table, column, ids) : null };
      await this.#rowsOf(table).updateRows(this.transaction, condition, cells, 'updated');
    }
  }

  /** Whether a row that is not deleted refers to one of these under `restrict`. */
  async isRestricted(): Promise<boolean> {
    for (const [{ table }, condition] of this.#outside('restrict')) {
      const live: Condition[] = table.has('_deleted_at') ? [sql`_deleted_at is null`] : [];
      if ((await this.#select(table, [condition, ...live], true)).length > 0) return true;
    }
    return false;
  }

  /** For each column with this rule: a condition for the other rows that refer, and to what. */
  #outside(rule: Referrer['rule']): [Referrer, Condition, string[]][] {
    return [...this.#ids].flatMap(([target, set]) =>
      this.#referrers(target, rule).map((each): [Referrer, Condition, string[]] => {
        const [ids, own] = [[...set], [...(this.#ids.get(each.table) ?? [])]];
        return [each, sql`${refersTo(each, ids)} and not (${among(each.table, 'id', own)})`, ids];
      }),
    );
  }

  /** Members and sessions are left to the database, and stay with a row that is only hidden. */
  #referrers({ name }: StoredTable, rule: Referrer['rule']): Referrer[] {
    return this.storage.database.tables
      .filter((table) => !table.name.startsWith('_'))
      .flatMap((table) =>
        table.references
          .filter(({ column, target }) => target === name && ruleOf(column) === rule)
          .map(({ column }) => ({ table, column, rule })),
      );
  }

  async #select(table: StoredTable, conditions: Condition[], isProbe = false): Promise<string[]> {
    const all = this.storage.database.builder
      .selectFrom(table.name)
      .select('id')
      .where(allOf(conditions));
    const locking = table.isPostgres ? all.orderBy('id').forUpdate() : all;
    const statement = (isProbe ? all.limit(1) : locking).compile();
    const { rows } = await this.transaction.execute(`find ${table.name}`, statement);
    return rows.map(({ id }) => id as string);
  }

  #depthOf({ references }: StoredTable): number {
    const parent = references.find(({ column }) => column.references?.onDelete === 'cascade');
    return parent ? 1 + this.#depthOf(this.storage.database.table(parent.target)) : 0;
  }

  #rowsOf({ name }: StoredTable): SqlRepository {
    return this.storage.rowsOf(name, ALL_ROWS);
  }
}

function ruleOf({ onDelete, references }: ColumnDefinition): Referrer['rule'] {
  return onDelete ?? references?.onDelete ?? 'restrict';
}

function refersTo({ table, column }: Referrer, ids: readonly string[]): Condition {
  return allOf(conditionsFor(table, { where: { [column.name]: { in: ids } } }));
}

function listWithout(
  table: StoredTable,
  column: ColumnDefinition,
  ids: string[],
): RawBuilder<string> {
  const list = sql.id(table.name, storedName(column));
  return table.isPostgres
    ? sql`(${list}::jsonb - ${ids}::text[])::text`
    : sql`(select json_group_array(value order by key) from json_each(${list})
        where not (${among(table, 'value', ids)}))`;
}
