import { sql } from 'kysely';
import { reject } from '../../resources/input-checks.js';
import { among, type Condition } from '../conditions.js';
import type { Cells } from '../drivers/driver.js';
import type { Feature, SqlRepository } from '../repository.js';
import { storedName, textIndexName } from '../schema.js';
import type { StoredRow } from '../table-reader.js';
import type { Transaction } from '../transaction.js';
import { foldCase, problemWith, searchText } from '../values.js';

const MAX_WORDS = 10;
const MAX_LENGTH = 200;
/** With more matches than this, the list's own index finds a page of them sooner. */
const MAX_CANDIDATES = 1000;

/** Keeps the folded text of a table's search fields in `_search`, and finds words in it. */
export const searchable: Feature = (Base) =>
  class extends Base {
    override insertRows(transaction: Transaction, rows: readonly Cells[]): Promise<StoredRow[]> {
      const names = this.#fields().map((field) => storedName(this.table.column(field)));
      const textOf = (cells: Cells): string => searchText(names.map((name) => cells[name]));
      return super.insertRows(
        transaction,
        rows.map((cells) => ({ ...cells, _search: textOf(cells) })),
      );
    }

    override async updateRows(
      ...args: Parameters<SqlRepository['updateRows']>
    ): Promise<StoredRow[]> {
      const [transaction, condition, cells, action] = args;
      const columns = this.#fields().map((field) => this.table.column(field));
      if (!columns.some((column) => Object.hasOwn(cells, storedName(column)))) {
        return super.updateRows(...args);
      }
      // Only `update` changes these fields, so this is one row.
      const [row] = await this.lockRows(transaction, condition);
      const values = columns.map((column) =>
        Object.hasOwn(cells, storedName(column)) ? cells[storedName(column)] : row?.[column.name],
      );
      return super.updateRows(
        transaction,
        condition,
        { ...cells, _search: searchText(values) },
        action,
      );
    }

    protected override async searchFor(text: string): Promise<Condition[]> {
      const words = wordsOf(text);
      if (problemWith({ name: '_search', type: 'text' }, text)) return [sql`false`];
      if (this.table.isPostgres) {
        // Its trigram index serves `like`, whose wildcards are escaped here.
        return words.map((word) => sql`_search like ${`%${word.replace(/[\\%_]/g, '\\$&')}%`}`);
      }
      const found = words.map((word): Condition => sql`instr(_search, ${word}) > 0`);
      const candidates = await this.#candidates(words);
      return candidates ? [among(this.table, 'id', candidates), ...found] : found;
    }

    #fields(): string[] {
      return this.table.definition.columns.flatMap(({ searches = [] }) => searches);
    }

    /** From SQLite's text index, the ids of the rows that may match, unless there are many. */
    async #candidates(words: readonly string[]): Promise<unknown[] | undefined> {
      const trigrams = [...new Set(words.flatMap(trigramsOf))];
      if (trigrams.length === 0) return undefined;
      const match = trigrams.map((each) => `"${each.replaceAll('"', '""')}"`).join(' ');
      const name = textIndexName(this.table.name);
      const [index, numbers] = [sql.id(name), sql.id(`${name}$n`)];
      const select = sql`select id from ${numbers} where n in
        (select rowid from ${index} where ${index} match ${match} limit ${MAX_CANDIDATES + 1})`;
      const statement = select.compile(this.database.builder);
      const { rows } = await this.storage.read(`search ${this.table.name}`, statement, true);
      return rows.length > MAX_CANDIDATES ? undefined : rows.map(({ id }) => id);
    }
  };

function wordsOf(text: string): string[] {
  if ([...text].length > MAX_LENGTH) {
    reject('query', ['q'], `must not be over ${MAX_LENGTH} characters`, 'too_long');
  }
  const words = foldCase(text).split(/\s+/).filter(Boolean);
  if (words.length > MAX_WORDS) {
    reject('query', ['q'], `must not have over ${MAX_WORDS} words`, 'too_many');
  }
  return words;
}

function trigramsOf(word: string): string[] {
  const characters = [...word];
  return characters.slice(2).map((_, at) => characters.slice(at, at + 3).join(''));
}
