import { hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR, type Files } from '../files.js';
import { withNotice } from '../generate/notice.js';
import { render, templateText } from '../generate/templates.js';
import type { Table } from '../model/table.js';
import { compareTables } from './compare-tables.js';
import { isCompatible } from './compatibility.js';
import type { Migration, Steps } from './format.js';
import { checksumOf, fileOf, INDEX_FILE, readHistory, replay } from './history.js';
import { renderDataMigration, renderIndex, renderMigration, renderTables } from './render.js';
import { Review } from './review.js';

export const DATA_MIGRATIONS_DIR = `${SERVICE_DIR}/src/custom/migrations`;
const TABLES_FILE = `${SERVICE_DIR}/src/storage/tables.ts`;
/** Data migrations from stdgen 0.2 import `Row` from here, and are never rewritten. */
const OLD_ROW_MODULE = 'domain/core/storage';
const STEP_FILE = /^(.*)\/(\d{4})-([a-z0-9-]+)\.ts$/;
const LONGEST_TITLE = 50;

export interface MigrationPlan {
  /** The migration files as they were given, and a new one if the tables have changed. */
  history: Files;
  generated: Files;
  /** The user's file for each data migration, as first written. */
  scaffolds: Files;
  diagnostics: Diagnostic[];
}

interface PlanOptions {
  allowDataLoss?: boolean;
  /** The title of a data migration to append. */
  dataMigration?: string;
  /** For a first build, the user's files. Their steps follow the initial migration, by number. */
  existingFiles?: Iterable<string>;
}

/**
 * `history` is the content of `MIGRATIONS_DIR`, including index.ts. All paths are relative to the
 * version's folder, also in diagnostics.
 */
export function planMigrations(
  tables: Table[],
  history: Files,
  options: PlanOptions = {},
): MigrationPlan {
  const { allowDataLoss = false, dataMigration, existingFiles = [] } = options;
  const { migrations, diagnostics } = readHistory(history);
  const files = new Map([...history].filter(([file]) => file !== INDEX_FILE));
  const append = (title: string, steps: Steps, textOf: (added: Migration) => string): void => {
    const name = `${String(migrations.length + 1).padStart(4, '0')}-${title}`;
    const migration = { name, checksum: checksumOf(migrations.at(-1), name, steps), ...steps };
    files.set(fileOf(name), textOf(migration));
    migrations.push(migration);
  };
  const isValid = !hasErrors(diagnostics);
  if (isValid) {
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
    const appendStep = (title: string): void =>
      append(title, { data: true, tables: [] }, (added) =>
        renderDataMigration(added, replay(migrations)),
      );
    for (const file of [...existingFiles].sort()) {
      const [, folder, number, title = ''] = STEP_FILE.exec(file) ?? [];
      if (folder === DATA_MIGRATIONS_DIR && Number(number) === migrations.length + 1)
        appendStep(title);
    }
    if (dataMigration) appendStep(dataMigration);
  }
  // An invalid history is reported once, and not again as an outdated index.
  const index = isValid ? withNotice(INDEX_FILE, renderIndex(migrations)) : history.get(INDEX_FILE);
  const generated = new Map([
    [INDEX_FILE, index ?? ''],
    [TABLES_FILE, withNotice(TABLES_FILE, renderTables(tables))],
  ]);
  if ([...files.values()].some((text) => text.includes(`/${OLD_ROW_MODULE}.js`))) {
    const file = `src/${OLD_ROW_MODULE}.ts`;
    generated.set(`${SERVICE_DIR}/${file}`, withNotice(file, templateText(file) ?? ''));
  }
  const scaffolds: Files = new Map();
  for (const { name } of migrations.filter(({ data }) => data)) {
    const text = render('src/custom/migrations/migration.ts', { name });
    scaffolds.set(`${DATA_MIGRATIONS_DIR}/${name}.ts`, text);
  }
  return { history: files, generated, scaffolds, diagnostics };
}

/** The part of a migration's name that follows its number. */
export function titleOf(text: string): string {
  const start = text.toLowerCase().slice(0, LONGEST_TITLE);
  return start.match(/[a-z0-9]+/g)?.join('-') ?? '';
}
