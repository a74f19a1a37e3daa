import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { describe, expect, it, vi } from 'vitest';
import type { Storage } from '../../../../templates/service/src/engine/resources/storage.js';
import type { Change, Step } from '../../../../templates/service/src/engine/runtime/platform.js';
import { queryBuilder } from '../../../../templates/service/src/engine/sql/query-builder.js';
import { databases } from '../../../support/postgres.js';
import { always, column, failsWith, open, optional, release, table, unique } from './support.js';

const notebook = release([
  table('notes', [column('name'), optional('likes', 'integer'), optional('done', 'boolean')], {
    indexes: [unique('name')],
  }),
]);

const notes = (storage: Storage) => storage.repository<any, any>('notes');
const add = (storage: Storage, name: string) => notes(storage).insert({ name, likes: 0 });
const names = async (storage: Storage) => (await notes(storage).findAll()).map(({ name }) => name);
const never = () => false;

function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

describe.for(databases)('a transaction on $name', ({ available, freshUrl }) => {
  const test = it.skipIf(!available);
  const start = async (url?: string) => {
    const opened = await open(url ?? (await freshUrl()), notebook);
    const heard: (readonly Change[])[] = [];
    opened.platform.commitListeners.push(async (changes) => void heard.push(changes));
    return { ...opened, heard };
  };

  test('keeps all or nothing, and is neither seen by reads nor in their way', async () => {
    const { storage, heard } = await start();
    await storage.transaction((inner) => add(inner, 'rejected'), never);
    const failing = storage.transaction(async (inner) => {
      await add(inner, 'failed');
      throw new Error('halt');
    }, always);
    await expect(failing).rejects.toThrow('halt');
    await storage.transaction(async (inner) => {
      await Promise.all([add(inner, 'a'), add(inner, 'b')]);
      expect([await names(inner), await names(storage)]).toEqual([['a', 'b'], []]);
    }, always);
    expect(await names(storage)).toEqual(['a', 'b']);
    expect(heard).toHaveLength(1);
  });

  test('undoes a savepoint with its changes and tasks, also among several at once', async () => {
    const { storage, heard } = await start();
    const ran: string[] = [];
    await storage.transaction(async (outer) => {
      const attempt = (name: string) =>
        outer.transaction(
          async (inner) => {
            await inner.transaction((innermost) => add(innermost, name), always);
            await inner.afterCommit(async () => void ran.push(name));
          },
          () => name !== 'b',
        );
      await Promise.all(['a', 'b', 'c'].map(attempt));
      expect(ran).toEqual([]);
    }, always);
    expect(await names(storage)).toEqual(['a', 'c']);
    expect(heard.map((changes) => changes.map(({ row }) => row.name))).toEqual([['a', 'c']]);
    expect(ran).toEqual(['a', 'c']);
  });

  test('goes on after a conflict, but never commits after another failure', async () => {
    const { storage } = await start();
    const broken = (inner: Storage) => sql`select nonsense`.execute(queryBuilder(inner));
    await storage.transaction(async (inner) => {
      await add(inner, 'a');
      await expect(add(inner, 'a')).rejects.toMatchObject(failsWith('resource/conflict', 'name'));
      await expect(inner.transaction(broken, always)).rejects.toThrow('nonsense');
      await add(inner, 'b');
    }, always);
    const swallowing = storage.transaction(async (inner) => {
      await add(inner, 'c');
      await broken(inner).catch(() => undefined);
    }, always);
    await expect(swallowing).rejects.toThrow('nonsense');
    expect(await names(storage)).toEqual(['a', 'b']);
  });

  test('loses no update to a locked row, across two instances', async () => {
    const url = await freshUrl();
    const instances = [await start(url), await start(url)];
    const { id } = await add(instances[0].storage, 'a');
    const like = async (inner: Storage) => {
      const { likes } = await notes(inner).find(id, { lock: true });
      await sleep(1);
      await notes(inner).update(id, { likes: likes + 1 });
    };
    await Promise.all(
      Array.from({ length: 24 }, (_, turn) =>
        instances[turn % 2].storage.transaction(like, always),
      ),
    );
    expect(await notes(instances[1].storage).find(id)).toMatchObject({ likes: 24 });
  });

  test('rolls back and lets others in as soon as its call is aborted', async () => {
    const { storage, database } = await start();
    const [controller, written, resumed] = [new AbortController(), gate(), gate()];
    const { signal } = controller;
    const stuck = database.storageFor({ signal }).transaction(async (inner) => {
      await add(inner, 'a');
      written.open();
      await resumed.opened;
    }, always);
    await written.opened;
    const waiting = add(database.storageFor({ signal }), 'a');
    await sleep(20);
    controller.abort(new Error('too late'));
    await expect(waiting).rejects.toThrow('too late');
    const row = await add(storage, 'a');
    resumed.open();
    await expect(stuck).rejects.toThrow('too late');
    await expect(names(database.storageFor({ signal }))).rejects.toThrow('too late');
    expect(await notes(storage).findAll()).toEqual([row]);
  });

  test('rejects a write that comes after its rollback', async () => {
    const { storage } = await start();
    const leaked = await storage.transaction(async (inner) => inner, never);
    await expect(add(leaked, 'a')).rejects.toThrow('The transaction has ended');
  });

  test('notifies listeners, then runs tasks, and only logs their failures', async () => {
    const { storage, platform, heard } = await start();
    const logged = vi.spyOn(platform.logger, 'error');
    platform.commitListeners.unshift(() => Promise.reject(new Error('listener')));
    let seen;
    const row = await storage.transaction(async (inner) => {
      await inner.afterCommit(() => Promise.reject(new Error('task')));
      await inner.afterCommit(async () => void (seen = [heard.length, await names(inner)]));
      return add(inner, 'a');
    }, always);
    expect(seen).toEqual([1, ['a']]);
    expect(logged.mock.calls.map(([{ err }]: any) => err.message)).toEqual(['listener', 'task']);
    const changed = await notes(storage).update(row.id, { likes: 1 });
    await notes(storage).delete(row.id);
    await notes(storage).delete(row.id);
    expect(heard).toEqual([
      [{ table: 'notes', action: 'created', row }],
      [{ table: 'notes', action: 'updated', row: changed }],
      [{ table: 'notes', action: 'deleted', row: changed }],
    ]);
  });

  test('marks as repeatable only its start and reads outside it', async () => {
    const { database, platform } = await start();
    const steps: Step[] = [];
    platform.interceptors.storage.push((step, proceed) => (steps.push(step), proceed()));
    const storage = database.storageFor({ operationId: 'take_note' });
    await storage.transaction(async () => undefined, always);
    await names(storage);
    await storage.transaction(async (inner) => [await add(inner, 'a'), await names(inner)], always);
    expect(steps.map(({ name, repeatable }) => [name, repeatable])).toEqual([
      ['list notes', true],
      ['begin', true],
      ['insert notes', false],
      ['list notes', false],
      ['commit', false],
    ]);
    expect(steps.every(({ operationId }) => operationId === 'take_note')).toBe(true);
  });

  test.for(['begin', 'insert notes', 'commit'])(
    'holds no connection when an interceptor rejects or gives up on its %s',
    async (name) => {
      const { storage, platform, heard } = await start();
      for (const proceeds of [false, true]) {
        platform.interceptors.storage[0] = (step, proceed) => {
          if (step.name !== name) return proceed();
          if (proceeds) proceed().catch(() => undefined);
          return Promise.reject(new Error('gave up'));
        };
        await expect(add(storage, `${proceeds}`)).rejects.toThrow('gave up');
      }
      platform.interceptors.storage.length = 0;
      await add(storage, 'after');
      const stored = name === 'commit' ? ['true', 'after'] : ['after'];
      await expect.poll(() => names(storage)).toEqual(stored);
      await expect.poll(() => heard.length).toBe(stored.length);
      await platform.stop();
    },
  );

  test("runs the user's own queries inside it, and reports their writes", async () => {
    const { storage, heard } = await start();
    const finishAll = (inner: Storage) =>
      queryBuilder<any>(inner).updateTable('notes').set({ done: true }).executeTakeFirst();
    await storage.transaction(async (inner) => {
      await add(inner, 'undone');
      expect((await finishAll(inner)).numUpdatedRows).toBe(1n);
    }, never);
    await add(storage, 'a');
    await finishAll(storage);
    const tally = await queryBuilder<any>(storage)
      .selectFrom('notes')
      .select(({ fn }) => ['done', fn.countAll().as('notes'), fn.sum('likes').as('likes')])
      .groupBy('done')
      .execute();
    expect(tally).toEqual([{ done: true, notes: 1, likes: 0 }]);
    expect(heard.map((changes) => changes.length)).toEqual([1, 0]);
  });
});
