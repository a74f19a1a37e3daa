import { isObject } from '../../schema/shape.js';
import type { MigratedColumn } from '../migration.js';
import { storedColumns, storedName } from '../schema.js';
import { fromCell, problemWith, toCells, type Cell } from '../values.js';
import type { Ddl } from './ddl.js';
import { rewriteRows } from './rewrite.js';

/** Whether a stored value might be invalid under the new definition. */
export function mustConvert(before: MigratedColumn, after: MigratedColumn): boolean {
  const { values } = after;
  const narrowed = values && !before.values?.every((value) => values.includes(value));
  const isCast = before.type === 'integer' && after.type === 'real';
  const isRetyped = (before.type !== after.type && !isCast) || before.scale !== after.scale;
  return isRetyped || Boolean(narrowed || after.renamed || after.renamedKeys);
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
  const from = storedName(source);
  const rewrite = { table: tableName, reads: [from], writes: storedColumns(target) };
  await rewriteRows(ddl, `Converts the values of ${tableName}.${target.name}`, rewrite, (row) => {
    if (row[from] === null) return undefined;
    const value = convert(fromCell(source, row[from]), source, target);
    if (value !== undefined) return toCells(target, value);
    if (target.type === 'decimal') throw inexact(tableName, target, row.id);
    return fillCells(target);
  });
}

/** An amount is never rounded or replaced. */
export function inexact(table: string, { name, scale }: MigratedColumn, id: unknown): Error {
  return new Error(
    `${table}.${name} of the row ${String(id)} is not a decimal that fits ${scale} places. ` +
      'Change it, then start again.',
  );
}

/** The value converted for the target column, or undefined if it does not fit. */
function convert(stored: unknown, source: MigratedColumn, target: MigratedColumn): unknown {
  if (target.renamedKeys && isObject(stored)) return withKeysRenamed(stored, target.renamedKeys);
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
  if (typeof value === 'number' && target.scale && Number(value.toFixed(target.scale)) === value) {
    candidates.push(value.toFixed(target.scale));
  }
  if (typeof value === 'string' && isNumber(value, source.scale)) candidates.push(Number(value));
  if (value === 'true' || value === 'false') candidates.push(value === 'true');
  return candidates.find((candidate) => !problemWith(target, candidate) && allowed(candidate));
}

/** What an earlier field of the new name left behind is not this field's history. */
function withKeysRenamed(changes: object, pairs: [string, string][]): object {
  const names = new Map(pairs);
  const taken = new Set(names.values());
  const kept = Object.entries<unknown>({ ...changes }).filter(
    ([key]) => names.has(key) || !taken.has(key),
  );
  return Object.fromEntries(kept.map(([key, value]) => [names.get(key) ?? key, value]));
}

/** Whether a number would be read back as this text. A decimal may have zeros at its end. */
function isNumber(text: string, scale = 0): boolean {
  const number = Number(text);
  if (scale === 0) return String(number) === text;
  // `String` writes a small number with an exponent.
  return (
    String(number) === text.replace(/\.?0*$/, '') ||
    (Math.abs(number) < 1 && number.toFixed(scale) === text)
  );
}
