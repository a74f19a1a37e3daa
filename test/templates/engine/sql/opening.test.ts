import fs from 'node:fs';
import path from 'node:path';
import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { queryBuilder } from '../../../../templates/service/src/engine/sql/query-builder.js';
import { hasPostgres, postgresUrl } from '../../../support/postgres.js';
import { scratchFolder } from '../../../support/project.js';
import { always, column, open, optional, release, table } from './support.js';

const v1 = release([table('things', [column('name')])]);
const v2 = release([table('things', [column('name'), optional('note')])], v1);

async function startError(url: string): Promise<string> {
  const error = await open(url, v1).catch((error) => error);
  expect(error.name).toBe('StartError');
  expect(error.message).not.toMatch(/hunter2|\n/);
  return error.message;
}

describe('opening a database', () => {
  it('makes SQLite durable, and is healthy until it stops', async () => {
    const { storage, platform } = await open(
      `sqlite:${scratchFolder()}/new/folder.db`,
      release([]),
    );
    const settings = await storage.transaction(
      (inner) =>
        sql`select * from pragma_journal_mode, pragma_synchronous, pragma_foreign_keys`.execute(
          queryBuilder(inner),
        ),
      always,
    );
    expect(settings.rows).toEqual([{ journal_mode: 'wal', synchronous: 2, foreign_keys: 1 }]);
    await platform.healthChecks.get('database')!();
    await platform.stop();
    await expect(platform.healthChecks.get('database')!()).rejects.toThrow();
  });

  it('gives each sqlite::memory: its own data', async () => {
    const [one, other] = [await open('sqlite::memory:', v1), await open('sqlite::memory:', v1)];
    await one.rows('things').insert({ name: 'a' });
    expect([await one.rows('things').count(), await other.rows('things').count()]).toEqual([1, 0]);
  });

  it("starts a new version from a copy of the nearest earlier one's data", async () => {
    const root = scratchFolder();
    const url = (version: number) =>
      `sqlite:${root}/artifacts/v${version}/gen/typescript/.data/service.db`;
    await (await open(url(2), v1)).rows('things').insert({ name: 'a' });
    const v9 = (await open(url(9), v1)).rows('things');
    await v9.insert({ name: 'b' });
    const v10 = (await open(url(10), v2)).rows('things');
    expect(await v10.findAll()).toEqual(
      (await v9.findAll()).map((row) => ({ ...row, note: null })),
    );
    await v10.insert({ name: 'c' });
    expect([await v9.count(), await v10.count()]).toEqual([2, 3]);
    expect(await (await open(url(9), v1)).rows('things').count()).toBe(2);
    const emptied = url(11).replace('sqlite:', '');
    fs.mkdirSync(path.dirname(emptied), { recursive: true });
    fs.writeFileSync(emptied, '');
    expect(await (await open(url(11), v2)).rows('things').count()).toBe(0);
    expect(await (await open(url(1), v1)).rows('things').count()).toBe(0);
  });

  it('reports in one line what is wrong, without the password', async () => {
    const file = path.join(scratchFolder(), 'notes.txt');
    fs.writeFileSync(file, 'Not a database, and not to be overwritten.');
    expect(await startError(`sqlite:${file}`)).toContain('file is not a database');
    expect(fs.readFileSync(file, 'utf8')).toContain('not to be overwritten');
    expect(await startError(`sqlite:${file}/below.db`)).toContain('could not be opened');
    expect(await startError('mysql://al:hunter2@127.0.0.1/shop')).toContain(
      'must be sqlite:PATH or',
    );
    expect(await startError('postgres://al:x/hunter2@127.0.0.1:port/shop')).toContain(
      'percent-encoded',
    );
    expect(await startError('postgres://al:hunter2@127.0.0.1:port/shop')).toContain('Invalid URL');
  });

  it.skipIf(!hasPostgres)('names a PostgreSQL database that does not exist', async () => {
    const url = new URL(await postgresUrl());
    url.password ||= 'hunter2';
    url.pathname += '_absent';
    expect(await startError(url.href)).toMatch(/_absent" does not exist/);
  });
});
