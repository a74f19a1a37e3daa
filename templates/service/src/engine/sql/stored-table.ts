import { invalid, ServiceError, type FieldProblem } from '../runtime/service-error.js';
import type { Cells } from './drivers/driver.js';
import { indexName, parentLink, ROW_COLUMNS, storedName, storedNames, targetOf } from './schema.js';
import type { ColumnDefinition, TableDefinition } from './schema.js';
import { foldCase, fromCell, problemWith, toCells } from './values.js';

/** PostgreSQL cannot index an entry of more than about 2,700 bytes. */
const MAX_INDEXED_BYTES = 2048;

/** A non-enumerable property of its row, so it stays out of JSON, copies and logs. */
const HIDDEN_COLUMN = '_password_hash';

/** Converts one table's rows to and from database cells. */
export class StoredTable {
  readonly name: string;
  /** The columns that a row is read from. */
  readonly selection: string[];
  readonly references: { column: ColumnDefinition; target: string }[];
  readonly #sql = new Map<string, string>();
  readonly #columns: Map<string, ColumnDefinition>;
  readonly #maxBytes = new Map<string, number>();
  readonly #unique: string[];
  readonly #hasHiddenColumn: boolean;
  #fieldsByIndex: Map<string, string[]> | undefined;

  constructor(
    readonly definition: TableDefinition,
    readonly isPostgres: boolean,
  ) {
    const { name, columns, indexes } = definition;
    const read = columns.filter(({ searches }) => !searches);
    const all = [...ROW_COLUMNS.slice(0, 1), ...read, ...ROW_COLUMNS.slice(1)];
    this.name = name;
    this.selection = all.map(storedName);
    this.references = columns.flatMap((column) => {
      const target = targetOf(column);
      return target ? [{ column, target }] : [];
    });
    this.#columns = new Map(all.map((column) => [column.name, column]));
    this.#hasHiddenColumn = this.#columns.has(HIDDEN_COLUMN);
    for (const index of indexes) this.#limit(index.columns, index.unique);
    this.#unique = indexes
      .filter((index) => index.unique)
      .flatMap((index) => index.columns.map((field) => storedName(this.column(field))))
      .concat(indexes.some(({ live, unique }) => live && unique) ? '_deleted_at' : []);
  }

  has(name: string): boolean {
    return this.#columns.has(name);
  }

  column(name: string): ColumnDefinition {
    const column = this.#columns.get(name);
    if (!column) throw new TypeError(`The table ${this.name} has no column named ${name}`);
    return column;
  }

  /** Caches the SQL of a query in which only the parameters vary. */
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
      if (column.managed) continue;
      // A field may be called `constructor`, which every object inherits.
      let value = Object.hasOwn(values, column.name) ? (values as Cells)[column.name] : undefined;
      if (value === undefined) {
        if (!whole) continue;
        value = column.default ?? null;
      }
      const problem = this.#problemWith(column, value);
      if (problem) {
        problems.push({ in: 'body', field: column.name, ...problem });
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
    if (this.#hasHiddenColumn) Object.defineProperty(row, HIDDEN_COLUMN, { enumerable: false });
    return row;
  }

  touchesUnique(cells: Cells): boolean {
    return this.#unique.some((name) => Object.hasOwn(cells, name));
  }

  /** The fields to report when this unique index is violated. Empty for another table's index. */
  uniqueFields(index: string): string[] {
    this.#fieldsByIndex ??= new Map(
      this.definition.indexes
        .filter(({ unique }) => unique)
        .map((shape) => [indexName(this.definition, shape), shape.columns]),
    );
    // The parent and the creator are only the scope within which the field is unique.
    return (this.#fieldsByIndex.get(index) ?? []).filter(
      (name) => !name.startsWith('_') && name !== parentLink(this.definition)?.name,
    );
  }

  /** The text fields of one key share the room in its index. */
  #limit(names: readonly string[], isKey = false): void {
    const texts = names
      .map((name) => this.column(name))
      .filter(
        ({ type, references, managed }) => /text|caseless/.test(type) && !references && !managed,
      );
    const bytes = Math.floor(MAX_INDEXED_BYTES / (isKey ? Math.max(texts.length, 1) : 1));
    for (const name of names) {
      this.#maxBytes.set(name, Math.min(bytes, this.#maxBytes.get(name) ?? Infinity));
    }
  }

  #problemWith(column: ColumnDefinition, value: unknown): ReturnType<typeof problemWith> {
    if (value === null && column.nullable) return undefined;
    const maxBytes = this.#maxBytes.get(column.name);
    if (maxBytes !== undefined && typeof value === 'string') {
      const indexed = column.type === 'caseless' ? foldCase(value) : value;
      if (Math.max(Buffer.byteLength(value), Buffer.byteLength(indexed)) > maxBytes) {
        return { message: `must not be over ${maxBytes} bytes`, code: 'too_long' };
      }
    }
    return problemWith(column, value);
  }
}
