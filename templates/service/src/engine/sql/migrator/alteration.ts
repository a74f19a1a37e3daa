import { sql, type RawBuilder } from 'kysely';
import type { MigratedColumn, MigratedTable } from '../migration.js';
import { ROW_COLUMNS, storedColumns, storedName, storedNames } from '../schema.js';
import { convertColumn, fillCells, mustConvert } from './conversion.js';
import { SET_ASIDE, type Ddl } from './ddl.js';
import { refreshSearch } from './derived.js';

interface ColumnChange {
  after: MigratedColumn;
  /** The column that its values come from, if any. */
  before: MigratedColumn | undefined;
  /** Whether the existing column is kept, rather than replaced by a new one. */
  inPlace: boolean;
}

/** Migrates the columns and rows of one table from one definition to the next. */
export class Alteration {
  readonly #columns: ColumnChange[];

  /** `newNames` maps old table names to new ones, and to undefined for dropped tables. */
  constructor(
    private readonly ddl: Ddl,
    readonly before: MigratedTable,
    readonly after: MigratedTable,
    newNames: ReadonlyMap<string, string | undefined>,
  ) {
    const renamedAway = new Set(after.columns.map(({ from }) => from));
    this.#columns = after.columns.map((column) => {
      const source = column.from ?? (renamedAway.has(column.name) ? undefined : column.name);
      const old = column.reset ? undefined : before.columns.find(({ name }) => name === source);
      const oldTarget = old?.references?.table;
      const target = oldTarget && newNames.has(oldTarget) ? newNames.get(oldTarget) : oldTarget;
      const retargeted = column.references && column.references.table !== target;
      const inPlace = !!old && !retargeted && !mustConvert(old, column);
      return { after: column, before: old, inPlace };
    });
  }

  /** Whether this column is kept in place, under the same name. */
  keeps(name: string): boolean {
    const change = this.#columns.find(({ after }) => after.name === name);
    if (!change) return ROW_COLUMNS.some((column) => column.name === name);
    return change.inPlace && change.before?.name === name;
  }

  async apply(): Promise<void> {
    const { ddl } = this;
    if (this.after.noneHidden) await this.#assertNoneHidden();
    // A column that is renamed, converted or dropped first gets a temporary name, to free its own.
    const aside = new Map<MigratedColumn | undefined, MigratedColumn>();
    for (const old of this.before.columns.filter(({ name }) => !this.keeps(name))) {
      const moved = { ...old, name: `${SET_ASIDE}${aside.size}` };
      await this.#rename(old, moved);
      aside.set(old, moved);
    }
    for (const change of this.#columns) {
      const moved = aside.get(change.before);
      if (!change.inPlace) await this.#add(change.after, moved);
      else if (moved) await this.#rename(moved, change.after);
      if (change.inPlace) aside.delete(change.before);
      await this.#backfill(change);
    }

    const leftovers = [...aside.values()].flatMap(storedNames);
    if (!ddl.isSqlite) {
      for (const name of leftovers) await this.#alter(sql`drop column ${sql.id(name)}`);
      for (const change of this.#columns) await this.#redefine(change);
    } else if (leftovers.length > 0 || this.#columns.some(changesDefinition)) {
      await ddl.rebuild(this.after);
    }
    if (this.#columns.some((change) => this.#outdatesSearch(change))) {
      await refreshSearch(ddl, this.after);
    }
  }

  async #assertNoneHidden(): Promise<void> {
    const [row] = await this.ddl.run(
      sql<{ id: string }>`select id from ${sql.id(this.after.name)}
        where _deleted_at is not null limit 1`,
    );
    if (!row) return;
    throw new Error(
      `${this.before.name} has rows that a soft delete has hidden (such as ${row.id}). ` +
        'Purge or restore them, then start again.',
    );
  }

  #outdatesSearch({ before, after: { searches } }: ColumnChange): boolean {
    if (!searches) return false;
    const sources = this.#columns.filter(({ after }) => searches.includes(after.name));
    const isRewritten = sources.some(({ inPlace, after }) => !inPlace || after.fill !== undefined);
    return isRewritten || String(before?.searches) !== String(searches);
  }

  #alter(action: RawBuilder<unknown>): Promise<void> {
    return this.ddl.alter(this.after.name, action);
  }

  async #redefine(change: ColumnChange): Promise<void> {
    const { type, nullable } = change.after;
    for (const name of storedNames(change.after)) {
      const column = sql`alter column ${sql.id(name)}`;
      if (changesType(change)) await this.#alter(sql`${column} type ${this.ddl.type(type)}`);
      if (changesNullability(change)) {
        await this.#alter(sql`${column} ${sql.raw(nullable ? 'drop' : 'set')} not null`);
      }
    }
  }

  async #rename(from: MigratedColumn, to: MigratedColumn): Promise<void> {
    const targets = storedNames(to);
    for (const [position, name] of storedNames(from).entries()) {
      await this.#alter(sql`rename column ${sql.id(name)} to ${sql.id(targets[position] ?? '')}`);
    }
  }

  async #add(column: MigratedColumn, source: MigratedColumn | undefined): Promise<void> {
    // Older builds insert rows without a new column, so a required one needs a default in SQL.
    const defaults =
      source || column.nullable || column.fill === undefined ? [] : fillCells(column);
    for (const [position, { name, type }] of storedColumns(column).entries()) {
      const parts = [sql`add column`, sql.id(name), this.ddl.type(type)];
      if (position in defaults) parts.push(sql`default ${sql.lit(defaults[position])}`);
      await this.#alter(sql.join(parts, sql` `));
    }
    if (source) await convertColumn(this.ddl, this.after.name, source, column);
  }

  /** Fills in missing values, or throws and names a row that has no valid value. */
  async #backfill(change: ColumnChange): Promise<void> {
    const { after: column, before, inPlace } = change;
    const [table, name] = [sql.id(this.after.name), sql.id(storedName(column))];
    if (column.fill !== undefined && (!before || !column.nullable)) {
      const cells = fillCells(column);
      const settings = storedNames(column).map((part, at) => sql`${sql.id(part)} = ${cells[at]}`);
      await this.ddl.run(sql`update ${table} set ${sql.join(settings)} where ${name} is null`);
    }
    if (column.references && !inPlace) {
      const target = sql.id(column.references.table);
      await this.ddl.run(sql`update ${table} set ${name} = null where ${name} is not null and not
        exists (select 1 from ${target} as "$target" where "$target".id = ${table}.${name})`);
    }
    if (column.nullable || !changesNullability(change)) return;
    const [found] = await this.ddl.run(
      sql<{ count: number; id: string }>`select count(*) as count, min(id) as id
        from ${table} where ${name} is null`,
    );
    if (!found?.count) return;
    const remedy = before
      ? 'Change or delete them, then start again.'
      : 'Delete them, or discard this migration and make the field optional.';
    throw new Error(
      `${column.name} is required, and has no usable value in ${found.count} of the rows of ` +
        `${this.before.name} (such as ${found.id}). ${remedy}`,
    );
  }
}

/** A column is always added as nullable, and made required later. */
function changesNullability({ before, after, inPlace }: ColumnChange): boolean {
  return (inPlace ? Boolean(before?.nullable) : true) !== Boolean(after.nullable);
}

function changesType({ before, after, inPlace }: ColumnChange): boolean {
  return inPlace && before?.type !== after.type;
}

function changesDefinition(change: ColumnChange): boolean {
  const oldRule = change.inPlace ? change.before?.references?.onDelete : undefined;
  const newRule = change.after.references?.onDelete;
  return changesType(change) || changesNullability(change) || oldRule !== newRule;
}
