import { transformSync } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import type { Files } from '../../../../src/files.js';
import { planMigrations } from '../../../../src/migrate/index.js';
import type { Column, Table } from '../../../../src/model/table.js';
import { Platform } from '../../../../templates/service/src/engine/runtime/platform.js';
import { openDatabase } from '../../../../templates/service/src/engine/sql/database.js';

export function column(name: string, type: Column['type'] = 'text', more: Partial<Column> = {}) {
  return { name, type, nullable: false, ...more };
}

export function optional(name: string, type: Column['type'] = 'text', more: Partial<Column> = {}) {
  return column(name, type, { nullable: true, ...more });
}

export function childOf(parent: string, name: string, more: Partial<Column> = {}) {
  return column(name, 'text', { references: { table: parent, onDelete: 'cascade' }, ...more });
}

export function reference(name: string, target: string, more: Partial<Column> = {}) {
  return optional(name, 'text', { references: { table: target, onDelete: 'restrict' }, ...more });
}

export function table(name: string, columns: Column[], more: Partial<Table> = {}): Table {
  return { name, columns, indexes: [], ...more };
}

export const index = (...columns: string[]) => ({ columns, unique: false });
export const unique = (...columns: string[]) => ({ columns, unique: true });

export function membersOf(resource: string, roles: string[], more: Partial<Table> = {}): Table {
  const columns = [childOf(resource, 'row_id'), column('user_id'), column('role')];
  const indexes = [unique('row_id', 'user_id'), index('user_id', 'row_id')];
  return table(`_members_${resource}`, columns, { roles, indexes, ...more });
}

function exportsOf(source: string): any {
  const module = { exports: {} };
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  new Function('module', 'require', code)(module, () => ({}));
  return module.exports;
}

export interface Release {
  tables: Table[];
  history: Files;
  schema: Parameters<typeof openDatabase>[1];
}

/** What a build gives a service, loaded from the files that it writes. */
export function release(tables: Table[], earlier?: Release, allowDataLoss = false): Release {
  const plan = planMigrations(tables, earlier?.history ?? new Map(), { allowDataLoss });
  expect(plan.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(planMigrations(tables, plan.history)).toEqual({ ...plan, diagnostics: [] });
  const known = earlier?.schema.migrations ?? [];
  return {
    tables,
    history: plan.history,
    schema: {
      tables: exportsOf(plan.generated.get('gen/typescript/src/storage/tables.ts')!).tables,
      migrations: [...plan.history.values()].map(
        (source, at) => known[at] ?? exportsOf(source).migration,
      ),
    },
  };
}

/** `earlier` with a data migration appended. */
export function withStep(
  earlier: Release,
  run: (db: any) => Promise<unknown>,
  compatible = true,
): Release {
  const plan = planMigrations(earlier.tables, earlier.history, { dataMigration: 'step' });
  const added = { ...exportsOf([...plan.history.values()].at(-1)!).migration, compatible, run };
  const migrations = [...earlier.schema.migrations, added];
  return { ...earlier, history: plan.history, schema: { ...earlier.schema, migrations } };
}

/** Opens a database until the test ends. */
export async function open(url: string | undefined, { schema }: Release, variables = {}) {
  const platform = new Platform({ DATABASE_URL: url, LOG_LEVEL: 'silent', ...variables });
  const database = await openDatabase(platform, schema);
  onTestFinished(() => platform.stop());
  const storage = database.storageFor({});
  const rows = (name: string) => storage.repository<any, any>(name);
  return { platform, database, storage, rows };
}

export const always = () => true;

export function failsWith(code: string, ...fields: string[]) {
  const details = fields.map((field) => ({ in: 'body', field, message: expect.any(String) }));
  return { name: 'ServiceError', error: fields.length > 0 ? { code, details } : { code } };
}
