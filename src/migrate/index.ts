import { hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR, type Files } from '../files.js';
import { withNotice } from '../generate/notice.js';
import type { Table } from '../model/table.js';
import { compareTables } from './compare-tables.js';
import { checksumOf, fileOf, INDEX_FILE, readHistory, replay } from './history.js';
import { renderIndex, renderMigration, renderTables } from './render.js';
import { Review } from './review.js';

export { MIGRATIONS_DIR } from './history.js';

const TABLES_FILE = `${SERVICE_DIR}/src/storage/tables.ts`;
const LONGEST_TITLE = 50;

export interface MigrationPlan {
  /** The migration files as they were given, and a new one if the tables have changed. */
  history: Files;
  generated: Files;
  diagnostics: Diagnostic[];
}

/**
 * `history` is what `MIGRATIONS_DIR` holds. With its index.ts, a missing last migration is noticed.
 * Paths are relative to the version's folder, in diagnostics about these files too.
 */
export function planMigrations(
  tables: Table[],
  history: Files,
  { allowDataLoss = false }: { allowDataLoss?: boolean } = {},
): MigrationPlan {
  const { migrations, diagnostics } = readHistory(history);
  const files = new Map([...history].filter(([file]) => file !== INDEX_FILE));
  const isSound = !hasErrors(diagnostics);
  if (isSound) {
    const review = new Review(allowDataLoss);
    const steps = compareTables(replay(migrations), tables, review);
    diagnostics.push(...review.diagnostics);
    if (review.summary.length > 0 && !hasErrors(diagnostics)) {
      const name = nameFor(migrations.length + 1, review.summary);
      const migration = { name, checksum: checksumOf(migrations.at(-1), name, steps), ...steps };
      files.set(fileOf(name), renderMigration(migration, [...review.summary, ...review.losses]));
      migrations.push(migration);
    }
  }
  const generated = new Map([
    // An unsound history is reported once, and not again as a wrong index.
    [
      INDEX_FILE,
      isSound ? withNotice(INDEX_FILE, renderIndex(migrations)) : (history.get(INDEX_FILE) ?? ''),
    ],
    [TABLES_FILE, withNotice(TABLES_FILE, renderTables(tables))],
  ]);
  return { history: files, generated, diagnostics };
}

function nameFor(number: number, [first = '']: readonly string[]): string {
  const words =
    first
      .toLowerCase()
      .slice(0, LONGEST_TITLE)
      .match(/[a-z0-9]+/g) ?? [];
  return [String(number).padStart(4, '0'), ...(number === 1 ? ['initial'] : words)].join('-');
}
