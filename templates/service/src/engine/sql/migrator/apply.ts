import type { MigratedTable } from '../migration.js';
import { Alteration } from './alteration.js';
import { attach, detach, detachTables } from './attachments.js';
import type { Ddl } from './ddl.js';
import { migrateMembers } from './members.js';

export interface TableChange {
  /** Absent for a new table. */
  before: MigratedTable | undefined;
  after: MigratedTable;
}

/** Applies the changes phase by phase, because tables may refer to each other in any order. */
export async function applyMigration(
  ddl: Ddl,
  changes: readonly TableChange[],
  dropped: readonly MigratedTable[],
): Promise<void> {
  const newNames = new Map<string, string | undefined>(
    dropped.map(({ name }) => [name, undefined]),
  );
  for (const { before, after } of changes) if (before) newNames.set(before.name, after.name);
  const created = changes.filter(({ before }) => !before).map(({ after }) => after);
  const alterations = changes.flatMap(({ before, after }) =>
    before ? [new Alteration(ddl, before, after, newNames)] : [],
  );
  const renamed = alterations.filter(({ before, after }) => before.name !== after.name);

  for (const alteration of alterations) await detach(ddl, alteration);
  for (const table of dropped) await detachTables(ddl, table);
  await ddl.dropTables(dropped.map(({ name }) => name));
  // In two steps, since one table may take the name that another had.
  for (const { before, after } of renamed) await ddl.renameTable(before.name, `${after.name}$to`);
  for (const { after } of renamed) await ddl.renameTable(`${after.name}$to`, after.name);
  for (const table of created) await ddl.createTable(table);
  for (const change of changes) await migrateMembers(ddl, change, created);
  for (const alteration of alterations) await alteration.apply();
  for (const table of created) await attach(ddl, table);
  for (const alteration of alterations) await attach(ddl, alteration.after, alteration);
}
