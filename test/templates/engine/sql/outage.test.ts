import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { canRunPostgres, PrivatePostgres, query } from '../../../support/postgres.js';
import { always, column, failsWith, open, release, table } from './support.js';

const notebook = release([table('notes', [column('name')])]);
const unavailable = failsWith('service/unavailable');

describe.skipIf(!canRunPostgres)('a PostgreSQL server of our own', () => {
  let server: PrivatePostgres;
  beforeAll(async () => void (server = await PrivatePostgres.create()));
  afterAll(() => server?.remove());

  it.for(['fast', 'immediate'] as const)(
    'is unavailable while stopped (%s), then back',
    async (mode) => {
      const { rows, storage, platform } = await open(server.url, notebook);
      const health = platform.healthChecks.get('database')!;
      await rows('notes').deleteAll({});
      const kept = await rows('notes').insert({ name: 'kept' });
      const cutOff = storage.transaction(async (inner) => {
        await inner.repository('notes').update(kept.id, { name: 'lost' });
        const blocked = rows('notes')
          .deleteAll({ name: 'kept' })
          .catch((error) => error);
        const waiting = () => query(server.url, 'select 1 from pg_locks where not granted');
        await expect.poll(waiting).toHaveLength(1);
        await health();
        await server.stop(mode);
        expect(await blocked).toMatchObject(unavailable);
      }, always);
      await expect(cutOff).rejects.toMatchObject(unavailable);

      // More than the pool size, so that a connection that leaked would show.
      for (let turn = 0; turn < 12; turn++) {
        await expect(rows('notes').find(kept.id)).rejects.toMatchObject(unavailable);
        await expect(rows('notes').insert({ name: 'lost' })).rejects.toMatchObject(unavailable);
      }
      await expect(health()).rejects.toThrow();
      await expect(open(server.url, notebook)).rejects.toThrow(/could not be opened.*ECONNREFUSED/);

      await server.start();
      await health();
      const added = await rows('notes').insert({ name: 'added' });
      expect(await rows('notes').findAll()).toEqual([kept, added]);
    },
  );

  it('gives up one side of a deadlock as unavailable', async () => {
    await query(server.url, "alter database postgres set deadlock_timeout = '20ms'");
    const { rows, storage } = await open(server.url, notebook);
    const pair = [
      await rows('notes').insert({ name: 'a' }),
      await rows('notes').insert({ name: 'b' }),
    ];
    let holding = 0;
    const lockBoth = ([first, second]: any[]) =>
      storage.transaction(async (inner) => {
        await inner.repository('notes').find(first.id, { lock: true });
        holding++;
        await expect.poll(() => holding).toBe(2);
        await inner.repository('notes').find(second.id, { lock: true });
      }, always);
    const outcomes = await Promise.allSettled([lockBoth(pair), lockBoth(pair.toReversed())]);
    expect(outcomes.filter(({ status }) => status === 'rejected')).toMatchObject([
      { reason: unavailable },
    ]);
  });

  it('serves a user who may not change the schema, once it is up to date', async () => {
    await open(server.url, notebook);
    await query(
      server.url,
      'create role app login; grant all on all tables in schema public to app',
    );
    await query(server.url, 'revoke create on schema public from public');
    const { rows } = await open(server.url.replace('postgres@', 'app@'), notebook);
    expect(await rows('notes').insert({ name: 'a' })).toMatchObject({ name: 'a' });
  });

  it('rejects a database that is not in UTF-8', async () => {
    await query(server.url, "create database old encoding 'LATIN1' template template0");
    await expect(open(server.url.replace(/postgres$/, 'old'), notebook)).rejects.toThrow(
      'must be UTF8',
    );
  });
});
