import { hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR, type Files } from '../files.js';
import { withNotice } from '../generate/notice.js';
import { render, templateText } from '../generate/templates.js';
import type { Table } from '../model/table.js';
import { compareTables } from './compare-tables.js';
import { isCompatible } from './compatibility.js';
import type { Migration, Steps } from './format.js';
import {
  checksumOf,
  DATA_MIGRATIONS_DIR,
  fileOf,
  INDEX_FILE,
  readHistory,
  replay,
} from './history.js';
import { renderDataMigration, renderIndex, renderMigration, renderTables } from './render.js';
import { Review } from './review.js';

export { DATA_MIGRATIONS_DIR } from './history.js';

const TABLES_FILE = `${SERVICE_DIR}/src/storage/tables.ts`;
const OLD_ROW_MODULE = 'domain/core/storage';
const LONGEST_TITLE = 50;

export interface MigrationPlan {
  /** The migration files as they were given, and a new one if the tables have changed. */
  history: Files;
  generated: Files;
  /** The user's file for each data migration, as first written. */
  scaffolds: Files;
  diagnostics: Diagnostic[];
}

/**
 * `history` is what `MIGRATIONS_DIR` holds. With its index.ts, a missing last migration is noticed.
 * Paths are relative to the version's folder, in diagnostics about these files too.
 */
export function planMigrations(
  tables: Table[],
  history: Files,
  {
    allowDataLoss = false,
    dataMigration,
  }: { allowDataLoss?: boolean; dataMigration?: string } = {},
): MigrationPlan {
  const { migrations, diagnostics } = readHistory(history);
  const files = new Map([...history].filter(([file]) => file !== INDEX_FILE));
  const append = (title: string, steps: Steps, textOf: (added: Migration) => string): void => {
    const name = `${String(migrations.length + 1).padStart(4, '0')}-${title}`;
    const migration = { name, checksum: checksumOf(migrations.at(-1), name, steps), ...steps };
    files.set(fileOf(name), textOf(migration));
    migrations.push(migration);
  };
  const isSound = !hasErrors(diagnostics);
  if (isSound) {
    const review = new Review(allowDataLoss);
    const stored = replay(migrations);
    const steps = compareTables(stored, tables, review);
    diagnostics.push(...review.diagnostics);
    const { summary, losses } = review;
    if (summary[0] !== undefined && !hasErrors(diagnostics)) {
      append(
        migrations.length === 0 ? 'initial' : titleOf(summary[0]),
        { compatible: isCompatible(stored, steps), ...steps },
        (added) => renderMigration(added, [...summary, ...losses]),
      );
    }
    if (dataMigration) {
      append(dataMigration, { data: true, tables: [] }, (added) =>
        renderDataMigration(added, replay(migrations)),
      );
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
  if ([...files.values()].some((text) => text.includes(`/${OLD_ROW_MODULE}.js`))) {
    const file = `src/${OLD_ROW_MODULE}.ts`;
    generated.set(`${SERVICE_DIR}/${file}`, withNotice(file, templateText(file) ?? ''));
  }
  const scaffolds = new Map(
    migrations
      .filter(({ data }) => data)
      .map(({ name }) => [
        `${DATA_MIGRATIONS_DIR}/${name}.ts`,
        render('src/custom/migrations/migration.ts', { name }),
      ]),
  );
  return { history: files, generated, scaffolds, diagnostics };
}

/** The part of a migration's name that follows its number. */
export function titleOf(text: string): string {
  const words = text
    .toLowerCase()
    .slice(0, LONGEST_TITLE)
    .match(/[a-z0-9]+/g);
  return words?.join('-') ?? '';
}
