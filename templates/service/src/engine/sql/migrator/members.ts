import { sql } from 'kysely';
import type { MigratedTable } from '../migration.js';
import type { TableChange } from './apply.js';
import type { Ddl } from './ddl.js';

/** Ensures that every row still has a member in the highest role after the roles change. */
export async function migrateMembers(
  ddl: Ddl,
  { before, after }: TableChange,
  created: readonly MigratedTable[],
): Promise<void> {
  const { roles = [] } = after;
  const [highest] = roles;
  if (highest === undefined) return;
  const members = sql.id(after.name);
  if (before) {
    const [wasHighest = highest] = before.roles ?? [];
    if (wasHighest !== highest) {
      await ddl.run(sql`update ${members} set role = ${highest} where role = ${wasHighest}`);
    }
    await ddl.run(sql`delete from ${members} where role not in (${sql.join(roles)})`);
    return;
  }
  const resource = after.columns.find(({ name }) => name === 'row_id')?.references?.table ?? '';
  if (created.some(({ name }) => name === resource)) return;
  await ddl.run(sql`insert into ${members} (id, created_at, updated_at, row_id, user_id, role)
    select id, created_at, created_at, id, _creator, ${highest}
    from ${sql.id(resource)} where _creator is not null`);
}
