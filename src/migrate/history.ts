import { createHash } from 'node:crypto';
import JSON5 from 'json5';
import { diagnostic, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import { MIGRATIONS_DIR, type Files } from '../files.js';
import { withSortedKeys } from '../json.js';
import type { Migration, Steps, StoredTable } from './format.js';

export const INDEX_FILE = `${MIGRATIONS_DIR}/index.ts`;

const MIGRATION_NAME = /^\d{4,}-[a-z0-9-]+(?=\.ts$)/;
const DECLARATION = /^export\s+const\s+migration\s*:\s*Migration\s*=/m;
const RESTORE = 'Restore it from version control. To change the schema, change the spec and build.';

export function fileOf(name: string): string {
  return `${MIGRATIONS_DIR}/${name}.ts`;
}

/** Hashes the data, not the text, so that formatting and line endings make no difference. */
export function checksumOf(previous: Migration | undefined, name: string, steps: Steps): string {
  const text = JSON.stringify([previous?.checksum ?? '', name, steps], withSortedKeys);
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Reads the migrations in order, without running them. It stops at the first invalid one. */
export function readHistory(files: Files): { migrations: Migration[]; diagnostics: Diagnostic[] } {
  const names = [...files.keys()]
    .filter((file) => file.startsWith(`${MIGRATIONS_DIR}/`))
    .flatMap((file) => MIGRATION_NAME.exec(file.slice(MIGRATIONS_DIR.length + 1)) ?? [])
    .sort((a, b) => parseInt(a, 10) - parseInt(b, 10) || (a < b ? -1 : 1));
  const migrations: Migration[] = [];
  const problem = numberingProblem(names) ?? missingFromIndex(names, files.get(INDEX_FILE));
  if (problem) return { migrations, diagnostics: [problem] };
  for (const name of names) {
    const migration = parse(files.get(fileOf(name)) ?? '', name, migrations.at(-1));
    if (!migration) {
      const message = `The migration ${name} has been edited, but databases may have run it.`;
      const edited = diagnostic('migration/edited', startOf(fileOf(name)), message, RESTORE);
      return { migrations, diagnostics: [edited] };
    }
    migrations.push(migration);
  }
  return { migrations, diagnostics: [] };
}

/** The tables that a database has after these migrations. */
export function replay(migrations: readonly Migration[]): StoredTable[] {
  const schema = new Map<string, StoredTable>();
  for (const { tables, drop = [] } of migrations) {
    for (const name of [...drop, ...tables.map(({ from }) => from ?? '')]) schema.delete(name);
    for (const { from, noneHidden, columns, ...table } of tables) {
      const definitions = columns.map(
        ({ from, renamed, renamedKeys, distinct, reset, fill, ...column }) => column,
      );
      schema.set(table.name, { ...table, columns: definitions });
    }
  }
  return [...schema.values()];
}

function parse(text: string, name: string, previous?: Migration): Migration | undefined {
  const declaration = DECLARATION.exec(text);
  if (!declaration) return undefined;
  try {
    const data = text.slice(declaration.index + declaration[0].length, text.lastIndexOf('}') + 1);
    const migration = JSON5.parse<Migration>(data.replace(/\\(?:u\{(\w+)\}|.)/g, asJson5Escape));
    const { name: stated, checksum, ...steps } = migration;
    const isIntact = stated === name && checksum === checksumOf(previous, name, steps);
    return isIntact ? migration : undefined;
  } catch {
    return undefined;
  }
}

/** JSON5 supports every string escape except `\u{…}`. */
function asJson5Escape(escape: string, codePoint: string | undefined): string {
  if (codePoint === undefined) return escape;
  const units = String.fromCodePoint(parseInt(codePoint, 16)).split('');
  return units.map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`).join('');
}

function numberingProblem(names: readonly string[]): Diagnostic | undefined {
  const position = names.findIndex((name, at) => parseInt(name, 10) !== at + 1);
  const name = names[position];
  if (name === undefined) return undefined;
  if (parseInt(name, 10) > position) {
    const message = `Migration ${position + 1} is missing: ${name} comes next.`;
    return diagnostic('migration/missing', startOf(fileOf(name)), message, RESTORE);
  }
  return diagnostic(
    'migration/duplicate',
    startOf(fileOf(name)),
    `The migration ${name} has the number of another (${names[position - 1] ?? 'they count from 1'}).`,
    'Delete the one that no database you keep has run, and index.ts beside it, then build again.',
  );
}

/** Only the index reveals that the last migrations were deleted. */
function missingFromIndex(names: readonly string[], index = ''): Diagnostic | undefined {
  const imported = [...index.matchAll(/\.\/(\d{4,}-[a-z0-9-]+)\.js/g)].map(([, name = '']) => name);
  const missing = imported.find((name) => !names.includes(name));
  if (missing === undefined) return undefined;
  return diagnostic(
    'migration/missing',
    startOf(INDEX_FILE),
    `The migration ${missing} is missing.`,
    'Restore it from version control. To discard it, if no database you keep has run it, delete index.ts too and build again.',
  );
}

function startOf(file: string): Location {
  return { file, line: 1, column: 1 };
}
