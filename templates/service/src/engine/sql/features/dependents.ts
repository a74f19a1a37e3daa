import { sql, type RawBuilder, type SelectQueryBuilder } from 'kysely';
import { ALL_ROWS } from '../../resources/storage.js';
import type { Change } from '../../runtime/platform.js';
import { allOf, among, conditionsFor, type Condition } from '../conditions.js';
import type { AnyTables, Statement } from '../drivers/driver.js';
import type { Feature, SqlRepository } from '../repository.js';
import { parentLink, storedName, type ColumnDefinition } from '../schema.js';
import type { SqlStorage } from '../sql-storage.js';
import type { StoredTable } from '../stored-table.js';
import type { Transaction } from '../transaction.js';

type Rule = 'cascade' | 'set_null' | 'restrict';

/** The rows of `table` whose `column` refers to one of `ids`. */
interface Referrers {
  table: StoredTable;
  column: ColumnDefinition;
  ids: string[];
  condition: Condition;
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
    const queue = [{ table: root, condition }];
    for (const { table, condition: reached } of queue) {
      const select = found.#select(table, [reached, ...only]);
      const locking = table.isPostgres ? select.orderBy('id').forUpdate() : select;
      const known = found.#ids.get(table) ?? new Set<string>();
      const fresh = (await found.#run(table, locking.compile())).filter((id) => !known.has(id));
      if (fresh.length === 0) continue;
      for (const id of fresh) known.add(id);
      found.#ids.set(table, known);
      queue.push(...found.#referrers(table, fresh, 'cascade'));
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
    for (const { table, column, ids, condition } of this.#otherReferrers('set_null')) {
      const rows = this.#rowsOf(table);
      // Two deletes may reach the same rows, and an update alone would lock them in any order.
      if (table.isPostgres) await rows.lockRows(this.transaction, condition);
      const cells = { [storedName(column)]: column.links ? listWithout(table, column, ids) : null };
      await rows.updateRows(this.transaction, condition, cells, 'updated');
    }
  }

  /** Whether a row that is not deleted refers to one of these under `restrict`. */
  async isRestricted(): Promise<boolean> {
    for (const { table, condition } of this.#otherReferrers('restrict')) {
      const live: Condition[] = table.has('_deleted_at') ? [sql`_deleted_at is null`] : [];
      const first = this.#select(table, [condition, ...live]).limit(1);
      if ((await this.#run(table, first.compile())).length > 0) return true;
    }
    return false;
  }

  /** Those that refer to these rows under the rule, and are not among them. */
  #otherReferrers(rule: Rule): Referrers[] {
    return [...this.#ids]
      .flatMap(([target, ids]) => this.#referrers(target, [...ids], rule))
      .map((each) => {
        const own = among(each.table, 'id', [...(this.#ids.get(each.table) ?? [])]);
        return { ...each, condition: sql`${each.condition} and not (${own})` };
      });
  }

  /** Members and sessions are left to the database, and stay with a row that is only hidden. */
  #referrers({ name }: StoredTable, ids: string[], rule: Rule): Referrers[] {
    return this.storage.database.tables
      .filter((table) => !table.name.startsWith('_'))
      .flatMap((table) =>
        table.references
          .filter(({ column, target }) => target === name && ruleOf(column) === rule)
          .map(({ column }) => {
            const where = { [column.name]: { in: ids } };
            return { table, column, ids, condition: allOf(conditionsFor(table, { where })) };
          }),
      );
  }

  #select(
    { name }: StoredTable,
    conditions: Condition[],
  ): SelectQueryBuilder<AnyTables, string, unknown> {
    return this.storage.database.builder.selectFrom(name).select('id').where(allOf(conditions));
  }

  async #run({ name }: StoredTable, statement: Statement): Promise<string[]> {
    const { rows } = await this.transaction.execute(`find ${name}`, statement);
    return rows.map(({ id }) => id as string);
  }

  #depthOf({ definition }: StoredTable): number {
    const parent = parentLink(definition)?.references?.table;
    return parent ? 1 + this.#depthOf(this.storage.database.table(parent)) : 0;
  }

  #rowsOf({ name }: StoredTable): SqlRepository {
    return this.storage.rowsOf(name, ALL_ROWS);
  }
}

function ruleOf({ deleteRule, references }: ColumnDefinition): Rule {
  return deleteRule ?? references?.onDelete ?? 'restrict';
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
