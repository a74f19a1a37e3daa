import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { certificate } from '../../../support/certificate.js';
import { canRunPostgres, PrivatePostgres, query } from '../../../support/postgres.js';
import { always, column, failsWith, open, optional, release, table } from './support.js';

const notebook = release([table('notes', [column('name')])]);
const PATIENCE = { timeout: 30_000 };

describe.skipIf(!canRunPostgres)('PostgreSQL in production', () => {
  let server: PrivatePostgres;
  let ca: string;
  beforeAll(async () => {
    server = await PrivatePostgres.create();
    const files = await certificate();
    await server.useTls(files);
    ca = files.cert;
  });
  afterAll(() => server?.remove());

  const overTls = (more: string) => `${server.url.replace('127.0.0.1', 'localhost')}?${more}`;
  const waiting = () =>
    query(server.url, "select from pg_stat_activity where wait_event_type = 'Lock'");

  /** Another program's transaction, which stays open until the test ends or commits it. */
  async function outsider(statement: string) {
    const client = new pg.Client(server.url);
    await client.connect();
    onTestFinished(() => client.end());
    await client.query(`begin; ${statement}`);
    return client;
  }

  it.for(['plain', 'TLS'])('cancels a statement that is given up, over %s', async (how) => {
    const url = how === 'TLS' ? overTls(`sslmode=verify-full&sslrootcert=${ca}`) : server.url;
    const { rows, database } = await open(url, notebook, { DATABASE_POOL_SIZE: '3' });
    await rows('notes').insert({ name: how });
    await outsider('select from notes for update');
    for (let round = 0; round < 3; round++) {
      const controller = new AbortController();
      const notes = database.storageFor({ signal: controller.signal }).repository('notes');
      const stuck = Promise.allSettled([1, 2, 3].map(() => notes.deleteAll({})));
      await expect.poll(waiting, PATIENCE).toHaveLength(3);
      controller.abort(new Error('too late'));
      expect(await stuck).toMatchObject(Array(3).fill({ reason: { message: 'too late' } }));
      await expect.poll(waiting, PATIENCE).toHaveLength(0);
    }
    expect(await rows('notes').count({ name: how })).toBe(1);
  });

  it('spends one connection on any number of writers that wait for one row', async () => {
    const { rows, storage } = await open(server.url, notebook, { DATABASE_POOL_SIZE: '2' });
    const [held, free] = [
      await rows('notes').insert({ name: '' }),
      await rows('notes').insert({ name: '' }),
    ];
    const holder = await outsider(`select from notes where id = '${held.id}' for update`);
    const append = () =>
      storage.transaction(async (inner) => {
        const notes = inner.repository<any>('notes');
        // As an operation does that must look a row's parent up before it locks that.
        await notes.find(free.id);
        const { name } = await notes.find(held.id, { lock: true });
        await notes.update(held.id, { name: `${name}x` });
      }, always);
    const writers = Promise.all(Array.from({ length: 12 }, append));
    await expect.poll(waiting, PATIENCE).toHaveLength(1);
    expect(await rows('notes').update(free.id, { name: 'served' })).toMatchObject({
      name: 'served',
    });
    await holder.query('commit');
    await writers;
    expect((await rows('notes').find(held.id)).name).toBe('x'.repeat(12));
  });

  it('drops all connections once one of them has turned read-only', async () => {
    await query(server.url, 'alter database postgres set default_transaction_read_only = on');
    const { rows } = await open(server.url, notebook);
    await Promise.all([1, 2, 3, 4].map(() => rows('notes').count()));
    await query(
      `${server.url}?options=-cdefault_transaction_read_only%3Doff`,
      'alter database postgres reset all',
    );
    await expect(rows('notes').insert({ name: 'a' })).rejects.toMatchObject(
      failsWith('service/unavailable'),
    );
    expect(
      await Promise.all([1, 2, 3, 4].map(() => rows('notes').insert({ name: 'b' }))),
    ).toHaveLength(4);
  });

  it('explains what to set for a private CA, and for another host name', async () => {
    await expect(open(overTls('sslmode=require'), notebook)).rejects.toThrow(
      /self.signed.*sslrootcert=/,
    );
    const byAddress = `${server.url}?sslrootcert=${ca}`;
    await expect(open(`${byAddress}&sslmode=verify-full`, notebook)).rejects.toThrow(
      /does not match.*uselibpqcompat/,
    );
    await open(`${byAddress}&uselibpqcompat=true&sslmode=verify-ca`, notebook);
  });

  it('explains what to write for ?schema=, and keeps the rows of a service that had it', async () => {
    await query(server.url, 'create database fresh');
    const url = server.url.replace(/postgres$/, 'fresh');
    await expect(open(`${url}?schema=one`, notebook)).rejects.toThrow(
      'options=-csearch_path%3Done',
    );
    await (await open(`${url}?schema=public`, notebook)).rows('notes').insert({ name: 'a' });
    expect(await (await open(`${url}?schema=one`, notebook)).rows('notes').count()).toBe(1);
    await query(url, 'create schema one');
    expect(
      await (await open(`${url}?options=-csearch_path%3Done`, notebook)).rows('notes').count(),
    ).toBe(0);
  });

  it('serves reads while a migration waits for a long transaction', async () => {
    const { rows } = await open(server.url, notebook);
    const reader = await outsider('select from notes');
    const newer = open(
      server.url,
      release([table('notes', [column('name'), optional('more')])], notebook),
    );
    await expect.poll(waiting, PATIENCE).toHaveLength(1);
    expect(await rows('notes').count({ name: 'nobody' })).toBe(0);
    await reader.query('commit');
    expect(await (await newer).rows('notes').insert({ name: 'a', more: 'b' })).toMatchObject({
      more: 'b',
    });
  });
});
