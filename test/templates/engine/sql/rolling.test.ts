import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import type { Column, Table } from '../../../../src/model/table.js';
import { queryBuilder } from '../../../../templates/service/src/engine/sql/query-builder.js';
import { databases } from '../../../support/postgres.js';
import { childOf, column, failsWith, index, membersOf, open, optional } from './support.js';
import { reference, release, table, unique, withStep } from './support.js';

const name = column('name');
const things = (...columns: Column[]) => [table('things', columns)];
const indexed = (...indexes: Table['indexes']) => [table('things', [name], { indexes })];
const oneOf = (...values: (string | number)[]) => ({ schema: { enum: values } });
const withDefault = (value: any) => ({ schema: { default: value } });
const withRoles = (...roles: string[]) => [...things(name), membersOf('things', roles)];

describe('a migration records whether older builds can run beside it', () => {
  const state = (...values: string[]) => things(column('state', 'text', oneOf(...values)));
  it.each<[string, boolean, Table[], Table[]]>([
    ['an optional field', true, things(name), things(name, optional('b'))],
    [
      'a field with a default',
      true,
      things(name),
      things(name, column('b', 'text', withDefault('x'))),
    ],
    [
      'a resource with roles',
      true,
      [table('boxes', [])],
      [table('boxes', []), ...withRoles('owner')],
    ],
    ['an index', true, indexed(), indexed(index('name'), unique('name'))],
    ['an index less', true, indexed(index('name')), indexed()],
    ['an enum value', true, state('a'), state('a', 'b')],
    ['a lower role', true, withRoles('owner'), withRoles('owner', 'guest')],
    ['a required field', false, things(name), things(name, column('b'))],
    ['a field less', false, things(name, optional('b')), things(name)],
    ['a resource less', false, [...things(name), table('boxes', [])], things(name)],
    ['a renamed field', false, things(name), things(column('b', 'text', { renamedFrom: 'name' }))],
    [
      'a renamed resource',
      false,
      things(name),
      [table('boxes', [name], { renamedFrom: 'things' })],
    ],
    ['another type', false, things(column('n', 'integer')), things(column('n', 'real'))],
    ['a field made optional', false, things(name), things(optional('name'))],
    ['an enum value less', false, state('a', 'b'), state('a')],
    ['a unique index less', false, indexed(unique('name')), indexed()],
    ['roles for stored rows', false, things(name), withRoles('owner')],
    ['another highest role', false, withRoles('owner'), withRoles('boss', 'owner')],
  ])('%s: %s', (_change, compatible, before, after) => {
    const { migrations } = release(after, release(before), true).schema;
    expect([migrations.length, migrations[1]!.compatible]).toEqual([2, compatible]);
  });
});

describe.for(databases)('on $name', ({ available, freshUrl }) => {
  const test = it.skipIf(!available);
  const v1 = release(things(name));

  test('an older build starts and writes while the database is ahead by compatible steps', async () => {
    const url = await freshUrl();
    const text = "it's \\ $1 ?";
    const added = [
      optional('note'),
      column('text', 'text', withDefault(text)),
      column('flag', 'boolean', withDefault(true)),
      column('tags', 'json', withDefault(['a'])),
      column('due', 'instant', withDefault('2030-01-01T02:00:00+02:00')),
    ];
    const v2 = release(things(name, ...added), v1);
    // SQLite rebuilds the table for this one, and must keep the defaults.
    const v3 = release(things(name, ...added, column('size', 'real', withDefault(-1.5))), v2);
    const [running, newest] = [await open(url, v1), await open(url, v3)];
    await running.rows('things').insert({ name: 'beside' });
    await (await open(url, v1)).rows('things').insert({ name: 'rolled back' });
    const filled = { note: null, text, flag: true, tags: ['a'], size: -1.5 };
    const found = await newest.rows('things').findAll({ where: { due: '2030-01-01T00:00:00Z' } });
    expect(found).toMatchObject([filled, filled]);

    await open(url, release(things(name), v3, true));
    await expect(open(url, v1)).rejects.toThrow(/newer than this service.*0004-drop/);
  });

  test('with MIGRATE=off, nothing is applied, and nothing served until somebody does', async () => {
    const url = await freshUrl();
    const { rows, platform } = await open(url, v1, { MIGRATE: 'off' });
    const health = platform.healthChecks.get('database')!;
    await expect(health()).rejects.toThrow();
    await expect(rows('things').count()).rejects.toMatchObject(failsWith('service/unavailable'));
    await open(url, v1);
    await health();
    expect(await rows('things').count()).toBe(0);
    await expect(open(url, v1, { MIGRATE: 'later' })).rejects.toThrow('MIGRATE must be');
  });

  test('a column or table that was dropped by hand stops the start by its name', async () => {
    const url = await freshUrl();
    const two = release([...things(name, optional('note')), table('boxes', [])]);
    const db = queryBuilder((await open(url, two)).storage);
    await sql`alter table things drop column note`.execute(db);
    await sql`drop table boxes`.execute(db);
    await expect(open(url, two)).rejects.toThrow('lacks the column things.note, the table boxes');
  });

  test('a data migration runs once, between its neighbours, and a failed one undoes them', async () => {
    const url = await freshUrl();
    await (await open(url, v1)).rows('things').insert({ name: 'Ann' });
    const v2 = release(things(name, optional('slug')), v1);
    const failing = withStep(v2, () => Promise.reject(new Error('not today')));
    await expect(open(url, failing)).rejects.toThrow(/0003-step failed.*unchanged: not today/);
    await expect(
      open(url, v2, { MIGRATE: 'off' }).then(({ rows }) => rows('things').count()),
    ).rejects.toThrow();

    let runs = 0;
    const copy = (db: any) => (
      runs++,
      db
        .updateTable('things')
        .set({ slug: sql`lower(name)` })
        .execute()
    );
    const v3 = withStep(v2, copy, false);
    const v4 = release(things(optional('slug')), v3, true);
    const [{ rows }] = await Promise.all([open(url, v4), open(url, v4)]);
    expect([runs, await rows('things').findAll()]).toMatchObject([1, [{ slug: 'ann' }]]);
    await expect(open(url, v2)).rejects.toThrow(/newer than this service.*0003-step/);
  });

  test('in a data migration, children go with their parent and references hold', async () => {
    const url = await freshUrl();
    const family = release([
      table('toys', [childOf('kids', 'kid_id')]),
      table('kids', [childOf('things', 'thing_id')]),
      table('fans', [reference('thing_id', 'things')]),
      ...things(name),
    ]);
    const { rows } = await open(url, family);
    const [gone, liked] = [
      await rows('things').insert({ name: 'a' }),
      await rows('things').insert({ name: 'b' }),
    ];
    await rows('toys').insert({ kid_id: (await rows('kids').insert({ thing_id: gone.id })).id });
    await rows('fans').insert({ thing_id: liked.id });
    const remove = ({ id }: any) =>
      withStep(family, (db) => db.deleteFrom('things').where('id', '=', id).execute());
    await expect(open(url, remove(liked))).rejects.toThrow(/0002-step failed.*fans/);
    await open(url, remove(gone));
    const counts = ['things', 'kids', 'toys'].map((each) => rows(each).count());
    expect(await Promise.all(counts)).toEqual([1, 0, 0]);
  });

  test('a data migration may break a reference, if it fixes it before its end', async () => {
    const url = await freshUrl();
    const linked = release([table('fans', [reference('thing_id', 'things')]), ...things(name)]);
    const { rows } = await open(url, linked);
    await rows('fans').insert({ thing_id: (await rows('things').insert({ name: 'a' })).id });
    const step = withStep(linked, async (db) => {
      await db.deleteFrom('things').execute();
      await db.updateTable('fans').set({ thing_id: null }).execute();
    });
    await open(
      url,
      release(
        [table('fans', [reference('thing_id', 'things'), optional('more')]), ...things(name)],
        step,
      ),
    );
    expect(await rows('fans').findAll()).toMatchObject([{ thing_id: null }]);
  });

  const listOf = (values: any[], more = {}) => ({
    schema: { type: 'array' as const, items: { enum: values }, ...more },
  });
  test.for<[string, Column, unknown, Column, Column['renamedValues'], unknown]>([
    [
      'text to numbers',
      column('a', 'text', oneOf('low', 'high')),
      'high',
      column('a', 'integer', oneOf(1, 2)),
      { low: 1, high: 2 },
      2,
    ],
    [
      'booleans to text',
      column('a', 'boolean'),
      true,
      column('a', 'text', oneOf('off', 'on')),
      { true: 'on', false: 'off' },
      'on',
    ],
    [
      'any integer to text',
      optional('a', 'integer'),
      2,
      optional('a', 'text', oneOf('ten', 'twenty')),
      { 1: 'ten', 2: 'twenty' },
      'twenty',
    ],
    [
      'a set',
      column('a', 'json', listOf(['a', 'b'])),
      ['a', 'b'],
      column('a', 'json', listOf(['b'], { uniqueItems: true })),
      { a: 'b' },
      ['b'],
    ],
    [
      'a list with null',
      column('a', 'json', listOf(['x', null])),
      ['x', null, 'x'],
      column('a', 'json', listOf(['z', null])),
      { x: 'z' },
      ['z', null, 'z'],
    ],
  ])('values are renamed: %s', async ([title, before, stored, after, renamedValues, expected]) => {
    const [url, first] = [await freshUrl(), release(things(before))];
    await (await open(url, first)).rows('things').insert({ a: stored });
    // Only an open set of values leaves some that no rename covers.
    const second = release(things({ ...after, renamedValues }), first, title.startsWith('any'));
    expect((await (await open(url, second)).rows('things').findAll())[0].a).toEqual(expected);
  });

  test('renamed values keep their rows, also in lists, and the key can stay', async () => {
    const url = await freshUrl();
    const tables = (values: string[], sizes: number[], renamedValues?: Column['renamedValues']) =>
      things(
        optional('state', 'text', { ...oneOf(...values), renamedValues }),
        column('past', 'json', {
          schema: { type: 'array', items: { type: 'string', enum: values } },
          renamedValues,
        }),
        column('size', 'integer', { ...oneOf(...sizes), renamedValues: renamedValues && { 1: 0 } }),
      );
    const before = release(tables(['open', 'shipped'], [1, 2]));
    const { rows } = await open(url, before);
    await rows('things').insert({ state: 'shipped', past: ['open', 'shipped'], size: 1 });
    await rows('things').insert({ state: 'open', past: [], size: 2 });
    await rows('things').insert({ state: null, past: [], size: 2 });
    const after = release(tables(['open', 'sent'], [0, 2], { shipped: 'sent' }), before);
    expect(await (await open(url, after)).rows('things').findAll()).toMatchObject([
      { state: 'sent', past: ['open', 'sent'], size: 0 },
      { state: 'open', size: 2 },
      { state: null },
    ]);
    expect(after.schema.migrations[1]!.compatible).toBe(false);
  });
});
