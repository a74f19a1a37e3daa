import path from 'node:path';
import pg from 'pg';

export const SERVER =
  process.env.STDGEN_TEST_POSTGRES ?? 'postgres://postgres@127.0.0.1:5432/postgres';

export async function query(url: string, sql: string): Promise<any[]> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** Starts the name of each database of this run. */
export function databasePrefix(): string {
  const run = path.basename(process.env.STDGEN_TEST_SCRATCH ?? 'alone');
  return `stdgen_test_${run.toLowerCase().replace(/\W/g, '')}_`;
}

export async function dropDatabases(): Promise<void> {
  const sql = `select datname from pg_database where starts_with(datname, '${databasePrefix()}')`;
  // With no server, there is nothing to drop.
  for (const { datname } of await query(SERVER, sql).catch(() => [])) {
    await query(SERVER, `drop database ${datname} with (force)`);
  }
}
