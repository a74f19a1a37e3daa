import { invalid, ServiceError, type FieldProblem } from '../runtime/service-error.js';
import type { Cells } from './drivers/driver.js';
import { indexName, ROW_COLUMNS, storedName, storedNames } from './schema.js';
import type { ColumnDefinition, TableDefinition } from './schema.js';
import { fromCell, problemWith, toCells } from './values.js';

/** PostgreSQL cannot index an entry of more than about 2,700 bytes. */
const MAX_INDEXED_BYTES = 2048;

/** It can be read by name, but stays out of the JSON, the copies and the logs of its row. */
const CONCEALED = '_password_hash';

/** Turns one table's values into cells and back. */
export class StoredTable {
  readonly name: string;
  /** The columns that a row is read from. */
  readonly selection: string[];
  readonly references: { column: ColumnDefinition; target: string }[];
  readonly #sql = new Map<string, string>();
  readonly #columns: Map<string, ColumnDefinition>;
  readonly #indexed: Set<string>;
  readonly #unique: string[];
  readonly #conceals: boolean;
  #fieldsByIndex: Map<string, string[]> | undefined;

  constructor(private readonly definition: TableDefinition) {
    const { name, columns, indexes } = definition;
    const all = [...ROW_COLUMNS.slice(0, 1), ...columns, ...ROW_COLUMNS.slice(1)];
    this.name = name;
    this.selection = all.map(storedName);
    this.references = columns.flatMap((column) =>
      column.references ? [{ column, target: column.references.table }] : [],
    );
    this.#columns = new Map(all.map((column) => [column.name, column]));
    this.#conceals = this.#columns.has(CONCEALED);
    this.#indexed = new Set(indexes.flatMap((index) => index.columns));
    this.#unique = indexes
      .filter((index) => index.unique)
      .flatMap((index) => index.columns.map((field) => storedName(this.column(field))));
  }

  column(name: string): ColumnDefinition {
    const column = this.#columns.get(name);
    if (!column) throw new TypeError(`The table ${this.name} has no column named ${name}`);
    return column;
  }

  /** Compiles a query once, if only its parameters ever differ. */
  cachedSql(key: string, compile: () => { sql: string }): string {
    const sql = this.#sql.get(key) ?? compile().sql;
    this.#sql.set(key, sql);
    return sql;
  }

  /** With `whole`, a column that `values` leaves out gets its default or null. */
  toCells(values: object, whole: boolean): Cells {
    const cells: Cells = {};
    const problems: FieldProblem[] = [];
    for (const column of this.definition.columns) {
      // A field may be called `constructor`, which every object inherits.
      let value = Object.hasOwn(values, column.name) ? (values as Cells)[column.name] : undefined;
      if (value === undefined) {
        if (!whole) continue;
        value = column.default ?? null;
      }
      const message = this.#problemWith(column, value);
      if (message) {
        problems.push({ in: 'body', field: column.name, message });
        continue;
      }
      const parts = toCells(column, value);
      storedNames(column).forEach((name, position) => (cells[name] = parts[position]));
    }
    if (problems.length > 0) throw new ServiceError(invalid(problems));
    return cells;
  }

  toRow(cells: Cells): Cells {
    const row: Cells = {};
    for (const column of this.#columns.values()) {
      row[column.name] = fromCell(column, cells[storedName(column)]);
    }
    if (this.#conceals) Object.defineProperty(row, CONCEALED, { enumerable: false });
    return row;
  }

  touchesUnique(cells: Cells): boolean {
    return this.#unique.some((name) => Object.hasOwn(cells, name));
  }

  /** The fields to blame when the named index is broken, if it is this table's. */
  uniqueFields(index: string): string[] {
    this.#fieldsByIndex ??= new Map(
      this.definition.indexes
        .filter(({ unique }) => unique)
        .map((shape) => [indexName(this.definition, shape), shape.columns]),
    );
    // The parent and the creator only say among which rows the field is unique.
    return (this.#fieldsByIndex.get(index) ?? []).filter(
      (name) => !name.startsWith('_') && this.column(name).references?.onDelete !== 'cascade',
    );
  }

  #problemWith(column: ColumnDefinition, value: unknown): string | undefined {
    if (value === null && column.nullable) return undefined;
    const tooLong =
      typeof value === 'string' &&
      this.#indexed.has(column.name) &&
      Buffer.byteLength(value) > MAX_INDEXED_BYTES;
    return tooLong ? `must not be over ${MAX_INDEXED_BYTES} bytes` : problemWith(column, value);
  }
}
