import Sqlite from 'better-sqlite3';
import type { Cells, Outcome, Statement } from './driver.js';

const CACHED_STATEMENTS = 2000;

interface Prepared {
  statement: Sqlite.Statement<unknown[], Cells>;
  /** Booleans are declared `int`, and integers `integer`. */
  booleans: string[];
}

/** One connection to a SQLite file, which prepares each statement once. */
export class SqliteHandle {
  readonly native: Sqlite.Database;
  readonly #prepared = new Map<string, Prepared>();

  /** `timeout` is how long a statement may block the whole process while the file is locked. */
  constructor(file: string, timeout: number) {
    this.native = new Sqlite(file, { timeout });
  }

  run({ sql, parameters }: Statement): Outcome {
    const { statement, booleans } = this.#prepared.get(sql) ?? this.#prepare(sql);
    const bound = parameters.map((value) => (typeof value === 'boolean' ? Number(value) : value));
    if (!statement.reader) {
      return { rows: [], numAffectedRows: BigInt(statement.run(bound).changes) };
    }
    const rows = statement.all(bound);
    for (const name of booleans) {
      for (const row of rows) if (row[name] !== null) row[name] = Boolean(row[name]);
    }
    return statement.readonly ? { rows } : { rows, numAffectedRows: BigInt(rows.length) };
  }

  clearStatementCache(): void {
    this.#prepared.clear();
  }

  #prepare(sql: string): Prepared {
    const statement = this.native.prepare<unknown[], Cells>(sql);
    const booleans = (statement.reader ? statement.columns() : [])
      .filter(({ type }) => type?.toLowerCase() === 'int')
      .map(({ name }) => name);
    if (this.#prepared.size >= CACHED_STATEMENTS) this.clearStatementCache();
    const prepared = { statement, booleans };
    this.#prepared.set(sql, prepared);
    return prepared;
  }
}
