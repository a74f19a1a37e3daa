import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';

export interface ScratchDatabase {
  url: string;
  remove(): Promise<void>;
}

/**
 * An empty database: a temporary SQLite file, or a new schema on the PostgreSQL server that
 * TEST_DATABASE_URL names. DATABASE_URL is never read.
 */
export async function scratchDatabase(): Promise<ScratchDatabase> {
  const server = process.env.TEST_DATABASE_URL;
  if (server) return scratchSchema(server);
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'service-test-'));
  return {
    url: `sqlite:${path.join(folder, 'test.db')}`,
    remove: () => fs.rm(folder, { recursive: true, force: true }),
  };
}

async function scratchSchema(server: string): Promise<ScratchDatabase> {
  if (!/^postgres(ql)?:\/\//.test(server) || !URL.canParse(server)) {
    throw new Error('TEST_DATABASE_URL must be postgres://USER:PASSWORD@HOST/NAME, or unset');
  }
  const schema = `test_${randomUUID().replaceAll('-', '')}`;
  const url = new URL(server);
  const options = url.searchParams.get('options') ?? '';
  url.searchParams.set('options', `${options} -csearch_path=${schema}`.trim());

  await query(server, `create schema ${schema}`);
  const remove = async (): Promise<void> =>
    void (await query(server, `drop schema ${schema} cascade`));
  try {
    // A connection pooler may drop the option, and the tests would then write to `public`.
    const [row] = await query(url.href, 'select current_schema() as name');
    if (row?.name !== schema) throw new Error('TEST_DATABASE_URL must lead straight to PostgreSQL');
  } catch (error) {
    await remove();
    throw error;
  }
  return { url: url.href, remove };
}

async function query(connectionString: string, sql: string): Promise<Record<string, unknown>[]> {
  const { default: pg } = await import('pg');
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: 10_000 });
  await client.connect();
  try {
    return (await client.query<Record<string, unknown>>(sql)).rows;
  } finally {
    await client.end();
  }
}
