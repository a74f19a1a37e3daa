import { sql, type RawBuilder } from 'kysely';
import type { ColumnShape } from './migration.js';
import { storedName } from './schema.js';

/** Selects `row_id` and `target_id` for each id in a list column, in the rows of `filter`. */
export function linksIn(
  table: string,
  column: ColumnShape,
  isPostgres: boolean,
  filter: RawBuilder<unknown> = sql`true`,
): RawBuilder<unknown> {
  const rows = sql`(select id, ${sql.id(storedName(column))} as list
    from ${sql.id(table)} where ${filter}) as "$row"`;
  const items = isPostgres
    ? sql`json_array_elements_text("$row".list::json) as "$item" (value)`
    : sql`json_each("$row".list) as "$item"`;
  return sql`select distinct "$row".id as row_id, "$item".value as target_id
    from ${rows}, ${items} where "$item".value is not null`;
}
