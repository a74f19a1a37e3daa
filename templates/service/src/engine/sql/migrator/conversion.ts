import { sql } from 'kysely';
import type { MigratedColumn } from '../migration.js';
import { storedName, storedNames } from '../schema.js';
import { fromCell, problemWith, toCells, type Cell } from '../values.js';
import type { Ddl } from './ddl.js';

const BATCH_ROWS = 1000;

/** Whether a stored value might be invalid under the new definition. */
export function mustConvert(before: MigratedColumn, after: MigratedColumn): boolean {
  const { values } = after;
  const narrowed = values && !before.values?.every((value) => values.includes(value));
  const isCast = before.type === 'integer' && after.type === 'real';
  return (before.type !== after.type && !isCast) || Boolean(narrowed || after.renamed);
}

export function fillCells(column: MigratedColumn): Cell[] {
  const value = column.fill === undefined ? null : fromCell(column, column.fill);
  return toCells({ ...column, nullable: true }, value);
}

/** Converts here and not in SQL, whose casts differ between the databases. */
export async function convertColumn(
  ddl: Ddl,
  tableName: string,
  source: MigratedColumn,
  target: MigratedColumn,
): Promise<void> {
  const [table, from] = [sql.id(tableName), sql.id(storedName(source))];
  const type = ddl.castType(target.type);
  const settings = storedNames(target).map(
    (name, at) => sql`${sql.id(name)} = cast("$new".${sql.id(`column${at + 2}`)} as ${type})`,
  );
  ddl.note(`Converts the values of ${tableName}.${target.name}, ${BATCH_ROWS} rows at a time`);
  for (let last: string | undefined = ''; ;) {
    const rows: { id: string; cell: Cell }[] = await ddl.run(
      sql<{ id: string; cell: Cell }>`select id, ${from} as cell from ${table}
        where id > ${last} and ${from} is not null order by id limit ${BATCH_ROWS}`,
    );
    const previous = last;
    last = rows.at(-1)?.id;
    if (last === undefined) return;
    const tuples = rows.map(({ id, cell }) => {
      const value = convert(fromCell(source, cell), target);
      const cells = value === undefined ? fillCells(target) : toCells(target, value);
      return sql`(${sql.join([id, ...cells])})`;
    });
    // The range keeps a join from reading the whole table for each batch.
    await ddl.run(sql`update ${table} set ${sql.join(settings)}
      from (values ${sql.join(tuples)}) as "$new"
      where ${table}.id = "$new".column1 and ${table}.id > ${previous} and ${table}.id <= ${last}`);
  }
}

/** The value converted for the target column, or undefined if it does not fit. */
function convert(stored: unknown, target: MigratedColumn): unknown {
  const rename = (item: unknown): unknown =>
    target.renamed?.find(([from]) => from === item)?.[1] ?? item;
  const value = Array.isArray(stored) ? stored.map(rename) : rename(stored);
  const allowed = (item: unknown): boolean => target.values?.some((one) => one === item) ?? true;
  if (target.type === 'json' && Array.isArray(value)) {
    // Migrations do not record whether an enum allows null.
    const items = value.filter((item) => item === null || allowed(item));
    return target.distinct ? [...new Set(items)] : items;
  }
  const candidates = [value];
  if (typeof value === 'number' || typeof value === 'boolean') candidates.push(String(value));
  if (typeof value === 'string' && String(Number(value)) === value) candidates.push(Number(value));
  if (value === 'true' || value === 'false') candidates.push(value === 'true');
  return candidates.find((candidate) => !problemWith(target, candidate) && allowed(candidate));
}
