import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { databases } from '../../../support/postgres.js';
import { always, childOf, column, failsWith, index, membersOf, open } from './support.js';
import { optional, reference, release, table, unique } from './support.js';

const LONG = `${'長'.repeat(19)}a-b`;
const ODD = ['class', 'order', 'constructor', 'toString', 'xmin', 'rowid', 'e-mail', LONG];

const shop = release([
  table('shops', [column('name')], { indexes: [unique('name')] }),
  membersOf('shops', ['owner', 'guest']),
  table(
    'items',
    [
      childOf('shops', 'shop_id'),
      optional('code'),
      reference('part_of', 'items'),
      reference('maker', 'shops'),
    ],
    { indexes: [unique('shop_id', 'code')] },
  ),
  table(
    'samples',
    [
      optional('text'),
      optional('at', 'instant'),
      optional('count', 'integer'),
      optional('weight', 'real'),
      column('done', 'boolean', { schema: { default: false } }),
      column('data', 'json', { schema: { default: ["it's `${x}`\n"] } }),
    ],
    { indexes: [index('text', 'id'), unique('at')] },
  ),
  table(
    'odd_'.repeat(15),
    ODD.map((name) => optional(name, name === LONG ? 'instant' : 'text')),
    { indexes: ODD.map((name) => unique(name)) },
  ),
]);

describe.for(databases)('a repository on $name', ({ available, freshUrl }) => {
  const test = it.skipIf(!available);
  const start = async () => open(await freshUrl(), shop);
  const samples = async (field: string, values: unknown[]) => {
    const repository = (await start()).rows('samples');
    for (const value of values) await repository.insert({ [field]: value });
    return async (query: object) => (await repository.findAll(query)).map((row) => row[field]);
  };

  test('returns every kind of value as it was written', async () => {
    const repository = (await start()).rows('samples');
    const values = fc.record({
      text: fc.string({ unit: 'grapheme' }),
      count: fc.maxSafeInteger(),
      weight: fc.double({ noNaN: true, noDefaultInfinity: true }).map((weight) => weight + 0),
      done: fc.boolean(),
      data: fc.json({ maxDepth: 2, stringUnit: 'binary' }).map((text) => JSON.parse(text)),
    });
    for (const sample of fc.sample(values, { seed: 1, numRuns: 40 })) {
      const row = await repository.insert(sample);
      expect(row).toMatchObject(sample);
      expect(JSON.stringify(row.data)).toBe(JSON.stringify(sample.data));
      expect(await repository.find(row.id)).toEqual(row);
    }
  });

  test('fills defaults, ignores other keys, and makes ids in order', async () => {
    const repository = (await start()).rows('samples');
    const row = await repository.insert({ id: 'mine', stray: 1, done: undefined });
    expect(row).toEqual({
      id: expect.stringMatching(/^[\da-f]{8}-[\da-f]{4}-7/),
      ...{ text: null, at: null, count: null, weight: null, done: false, data: ["it's `${x}`\n"] },
      created_at: expect.stringMatching(/\.\d{3}Z$/),
      updated_at: row.created_at,
    });
    const changed = await repository.update(row.id, { id: 'mine', count: 2, done: undefined });
    expect(changed).toEqual({ ...row, count: 2, updated_at: expect.any(String) });
    for (let count = 3; count < 30; count++) await repository.insert({ count });
    const counts = (await repository.findAll()).map(({ count }) => count);
    expect(counts).toEqual(Array.from({ length: 28 }, (_, position) => position + 2));
  });

  test('rejects what either database could not store, and names each field', async () => {
    const repository = (await start()).rows('samples');
    await expect(
      repository.insert({ text: 'a\0', at: 'noon', count: 2 ** 53, weight: NaN, done: null }),
    ).rejects.toMatchObject(
      failsWith('validation/failed', 'text', 'at', 'count', 'weight', 'done'),
    );
    for (const text of ['é'.repeat(1025), 'a\ud83d'])
      await expect(repository.insert({ text })).rejects.toMatchObject(
        failsWith('validation/failed', 'text'),
      );
    expect(await repository.count()).toBe(0);
    expect(await repository.find('\0')).toBeUndefined();
    await expect(repository.update('\0', {})).rejects.toMatchObject(
      failsWith('resource/not_found'),
    );
  });

  test('sorts text by code point, with nulls last either way', async () => {
    const find = await samples('text', ['b', null, '😀', 'B', 'é', '', '～', 'a b', 'ab']);
    const sorted = ['', 'B', 'a b', 'ab', 'b', 'é', '～', '😀'];
    expect(await find({ sort: { field: 'text' } })).toEqual([...sorted, null]);
    expect(await find({ sort: { field: 'text', descending: true } })).toEqual([
      ...sorted.toReversed(),
      null,
    ]);
  });

  test('keeps instants as sent and compares them as points in time', async () => {
    const sorted = [
      '0000-01-01T00:00:00+01:00',
      '2016-12-31T23:59:59.9999999Z',
      '2016-12-31t23:59:60z',
      '2017-01-01T09:00:00+09:00',
      '2017-01-01 00:00:00.0001+0000',
      '2016-12-31T20:00:00-05',
      '9999-12-31T23:00:00-02:00',
    ];
    const find = await samples('at', sorted.toReversed());
    expect(await find({ sort: { field: 'at' } })).toEqual(sorted);
    expect(await find({ where: { at: '2017-01-01T00:00:00.000Z' } })).toEqual([sorted[3]]);
    expect(await find({ where: { at: { lt: '2016-12-31T23:59:60Z' } } })).toHaveLength(2);
    const inAnHour = new Date(Date.now() - 3_600_000).toISOString().replace('Z', '-02:00');
    expect(await find({ where: { created_at: { lt: inAnHour } } })).toHaveLength(7);
    await expect(samples('at', [sorted[3], '2017-01-01T00:00:00Z'])).rejects.toMatchObject(
      failsWith('resource/conflict', 'at'),
    );
  });

  test('compares as the port describes', async () => {
    const find = await samples('count', [1, 2, 3, null]);
    const cases: [unknown, unknown[]][] = [
      [2, [2]],
      [null, [null]],
      [undefined, [1, 2, 3, null]],
      [1.5, []],
      [1e30, []],
      [{ not: 2 }, [1, 3, null]],
      [{ not: null }, [1, 2, 3]],
      [{ in: [] }, []],
      [{ in: [3, null, 9] }, [3, null]],
      [{ gt: 1, lte: 3 }, [2, 3]],
      [{ gte: 1.5, lt: 1e30 }, [2, 3]],
    ];
    for (const [count, found] of cases) expect(await find({ where: { count } })).toEqual(found);
    expect(await find({ where: { done: false }, limit: 2 })).toEqual([1, 2]);
    await expect(find({ where: { cuont: 1 } })).rejects.toThrow('no column named cuont');
  });

  test('never widens a look-up or a delete because a value is undefined', async () => {
    const repository = (await start()).rows('samples');
    await repository.insert({});
    await expect(repository.findOne({ text: undefined })).rejects.toThrow('text is undefined');
    await expect(repository.deleteAll({ count: { lt: undefined } })).rejects.toThrow('undefined');
    await expect(repository.delete(undefined as any)).rejects.toThrow('id is undefined');
    expect(await repository.count()).toBe(1);
  });

  test('pages through ties, and lists only what a member may read', async () => {
    const { rows } = await start();
    for (const name of 'abcdefg') {
      const { id } = await rows('shops').insert({ name });
      const [user_id, role] = [name === 'a' ? 'bo' : 'al', name === 'b' ? 'guest' : 'owner'];
      await rows('_members_shops').insert({ row_id: id, user_id, role });
      await rows('samples').insert({ text: name, count: 1 });
    }
    const member = { table: '_members_shops', userId: 'al', roles: ['owner'] };
    const page = async (name: string, query: object, page: number) => {
      const { items, total, pages } = await rows(name).list({ ...query, page, size: 3 });
      return [items.map((row) => row.name ?? row.text).join(''), total, pages];
    };
    expect(await page('shops', { member }, 1)).toEqual(['cde', 5, 2]);
    expect(await page('shops', { member }, 2)).toEqual(['fg', 5, 2]);
    expect(await page('shops', { member }, 1e18)).toEqual(['', 5, 2]);
    expect(await page('shops', { member: { ...member, roles: [] } }, 1)).toEqual(['', 0, 0]);
    expect(await page('samples', { sort: { field: 'count' } }, 2)).toEqual(['def', 7, 3]);
    const descending = { sort: { field: 'count', descending: true } };
    expect(await page('samples', descending, 1)).toEqual(['gfe', 7, 3]);
  });

  test('names the field in a conflict, and deletes children with their parent', async () => {
    const { rows, storage } = await start();
    const conflict = (...fields: string[]) => failsWith('resource/conflict', ...fields);
    const [one, two] = [
      await rows('shops').insert({ name: 'a' }),
      await rows('shops').insert({ name: 'b' }),
    ];
    await expect(rows('shops').update(two.id, { name: 'a' })).rejects.toMatchObject(
      conflict('name'),
    );
    const items = rows('items');
    const whole = await items.insert({ shop_id: one.id, code: 'x' });
    await items.insert({ shop_id: one.id, part_of: whole.id, maker: two.id });
    await expect(items.insert({ shop_id: one.id, code: 'x' })).rejects.toMatchObject(
      conflict('code'),
    );
    await expect(items.update(whole.id, { maker: 'none' })).rejects.toMatchObject(
      conflict('maker'),
    );
    await expect(items.insert({ shop_id: 'none' })).rejects.toMatchObject(conflict('shop_id'));
    await expect(items.delete(whole.id)).rejects.toMatchObject(conflict());
    await expect(
      storage.transaction((inner) => inner.repository('shops').delete(two.id), always),
    ).rejects.toMatchObject(conflict());
    expect(await items.count()).toBe(2);
    await rows('shops').delete(one.id);
    expect(await items.count()).toBe(0);
  });

  test('reports the memberships of a deleted row, and only those', async () => {
    const { rows, platform } = await start();
    const join = async (name: string) => {
      const row = await rows('shops').insert({ name });
      return [
        await rows('_members_shops').insert({ row_id: row.id, user_id: 'al', role: 'owner' }),
        row,
      ];
    };
    const [gone, [kept]] = [await join('a'), await join('b')];
    const heard: unknown[] = [];
    platform.commitListeners.push(async (changes) => void heard.push(changes));
    await rows('shops').deleteAll({ name: 'a' });
    expect(heard).toEqual([
      [
        { table: '_members_shops', action: 'deleted', row: gone[0] },
        { table: 'shops', action: 'deleted', row: gone[1] },
      ],
    ]);
    expect(await rows('_members_shops').findAll()).toEqual([kept]);
  });

  test('stores fields whose names mean something to SQL or JavaScript', async () => {
    const repository = (await start()).rows('odd_'.repeat(15));
    const value = '2020-01-01T00:00:00Z';
    const blank = await repository.insert({});
    for (const name of ODD) {
      expect(blank[name]).toBeNull();
      const row = await repository.insert({ [name]: value });
      expect(row[name]).toBe(value);
      expect(await repository.findAll({ where: { [name]: value }, sort: { field: name } })).toEqual(
        [row],
      );
      await expect(repository.update(blank.id, { [name]: value })).rejects.toMatchObject(
        failsWith('resource/conflict', name),
      );
    }
  });
});
