import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import type { Column, Table } from '../../../../src/model/table.js';
import { queryBuilder } from '../../../../templates/service/src/engine/sql/query-builder.js';
import { databases } from '../../../support/postgres.js';
import { childOf, column, failsWith, index, membersOf, open, optional } from './support.js';
import { reference, release, table, unique, type Release } from './support.js';

const things = (...columns: Column[]) => [table('things', columns)];
const oneOf = (values: unknown[], more = {}) => ({ schema: { enum: values as any, ...more } });
const listOf = (items: object) => ({ schema: { type: 'array' as const, items } });

describe.for(databases)('migrations on $name', ({ available, freshUrl }) => {
  const test = it.skipIf(!available);

  /** Each call stops the running release, and starts the next on the same database. */
  async function deployments() {
    const url = await freshUrl();
    let running: Awaited<ReturnType<typeof open>> | undefined;
    let latest: Release | undefined;
    return async (tables: Table[], allowDataLoss = false) => {
      await running?.platform.stop();
      const next = release(tables, latest, allowDataLoss);
      running = await open(url, next);
      latest = next;
      return running;
    };
  }

  test('carry every row through three versions, with its children and members', async () => {
    const deploy = await deployments();
    const v1 = await deploy([
      table('boards', [column('colour'), column('size', 'integer'), optional('note')], {
        indexes: [index('colour', 'id')],
      }),
      membersOf('boards', ['owner', 'guest']),
      table(
        'cards',
        [childOf('boards', 'board_id'), reference('after', 'cards'), column('due', 'instant')],
        {
          indexes: [index('board_id', 'due', 'id')],
        },
      ),
      table('drafts', [reference('card', 'cards')]),
    ]);
    const board = await v1.rows('boards').insert({ colour: 'teal', size: 2 ** 53 - 1 });
    const member = await v1
      .rows('_members_boards')
      .insert({ row_id: board.id, user_id: 'al', role: 'guest' });
    const due = '2030-01-01T09:00:00+09:00';
    const first = await v1.rows('cards').insert({ board_id: board.id, due });
    const second = await v1.rows('cards').insert({ board_id: board.id, due, after: first.id });
    await v1.rows('drafts').insert({ card: first.id });

    const v2 = (renamedFrom?: string) => [
      column('shade', 'text', { renamedFrom: 'colour' }),
      optional('colour'),
      column('size', 'real'),
      column('note', 'text', { schema: { default: "it's -- ?$1" } }),
      column(renamedFrom ? 'labels' : 'tags', 'json', {
        schema: { default: ['new'] },
        renamedFrom,
      }),
    ];
    const cards = (parent: Column, due: Column) =>
      table('cards', [parent, reference('after', 'cards'), due], {
        indexes: [index(parent.name, due.name, 'id')],
      });
    await deploy(
      [
        table('boards', v2(), { indexes: [index('colour', 'id'), unique('shade')] }),
        membersOf('boards', ['owner', 'editor', 'guest']),
        cards(childOf('boards', 'board_id'), optional('due', 'instant')),
      ],
      true,
    );
    const { rows } = await deploy([
      table('walls', v2('tags'), { renamedFrom: 'boards', indexes: [unique('shade')] }),
      membersOf('walls', ['owner', 'editor', 'guest'], { renamedFrom: '_members_boards' }),
      cards(
        childOf('walls', 'wall_id', { renamedFrom: 'board_id' }),
        optional('due_at', 'instant', { renamedFrom: 'due' }),
      ),
      table('boards', [reference('wall', 'walls')]),
    ]);

    expect(await rows('walls').findAll()).toEqual([
      { ...board, shade: 'teal', colour: null, note: "it's -- ?$1", labels: ['new'] },
    ]);
    expect(await rows('_members_walls').findAll()).toEqual([member]);
    expect(await rows('cards').findAll({ where: { due_at: '2030-01-01T00:00:00Z' } })).toEqual(
      [first, second].map(({ board_id, due, ...card }) => ({
        ...card,
        wall_id: board_id,
        due_at: due,
      })),
    );
    expect(await rows('boards').count()).toBe(0);
    await expect(rows('walls').insert({ shade: 'teal', size: 0.5 })).rejects.toMatchObject(
      failsWith('resource/conflict', 'shade'),
    );
    await expect(rows('cards').delete(first.id)).rejects.toMatchObject(
      failsWith('resource/conflict'),
    );
    expect(await rows('walls').update(board.id, { size: 0.5 })).toMatchObject({ size: 0.5 });
    await rows('cards').insert({ wall_id: board.id });
    await rows('walls').delete(board.id);
    expect([await rows('cards').count(), await rows('_members_walls').count()]).toEqual([0, 0]);
  });

  test('widen each type, and keep what fits where a loss is allowed', async () => {
    const cases: [Column, Column, unknown[], unknown[]][] = [
      [optional('a', 'real'), optional('a'), [1e21, 0.1], ['1e+21', '0.1']],
      [column('b', 'boolean'), column('b'), [true, false], ['true', 'false']],
      [optional('c'), optional('c', 'json'), ['"', null], ['"', null]],
      [column('d'), optional('d', 'integer'), ['12', '012'], [12, null]],
      [column('e', 'real'), column('e', 'integer', { schema: { default: 7 } }), [2, 2.5], [2, 7]],
      [
        column('f'),
        optional('f', 'instant'),
        ['2020-01-01T00:00:00Z', 'x'],
        ['2020-01-01T00:00:00Z', null],
      ],
      [
        column('g', 'text', oneOf(['x', 'y'])),
        column('g', 'text', oneOf(['y', 'z'], { default: 'z' })),
        ['x', 'y'],
        ['z', 'y'],
      ],
      [
        column('h', 'json', listOf({ enum: [1, 2] })),
        column('h', 'json', listOf({ enum: [2] })),
        [[1, 2], [1]],
        [[2], []],
      ],
      [
        column('i', 'json', listOf({})),
        optional('i', 'json', { schema: { type: 'object' } }),
        [[1], []],
        [null, null],
      ],
      [
        column('j'),
        column('j', 'boolean', { schema: { default: true } }),
        ['false', 'no'],
        [false, true],
      ],
      [
        column('k', 'instant'),
        column('k'),
        ['2020-01-01t00:00:00z', '2020-01-01T00:00:00+01'],
        ['2020-01-01t00:00:00z', '2020-01-01T00:00:00+01'],
      ],
      [column('l'), optional('l', 'json', listOf({ type: 'string' })), ['x', 'y'], [null, null]],
    ];
    const row = (side: 2 | 3, at: number) =>
      Object.fromEntries(cases.map((one) => [one[0].name, one[side][at]]));
    const deploy = await deployments();
    const v1 = await deploy(things(...cases.map(([before]) => before)));
    for (const at of [0, 1]) await v1.rows('things').insert(row(2, at));
    const v2 = await deploy(things(...cases.map(([, after]) => after)), true);
    expect(await v2.rows('things').findAll()).toMatchObject([row(3, 0), row(3, 1)]);
    expect(await v2.rows('things').count({ f: '2020-01-01T01:00:00+01:00' })).toBe(1);
  });

  test('convert more rows than fit in one batch, and keep what was made by hand', async () => {
    const deploy = await deployments();
    const v1 = await deploy(things(column('n', 'integer')));
    const many = Array.from({ length: 2001 }, (_, n) => ({
      id: `${n}`,
      created_at: '',
      updated_at: '',
      n,
    }));
    await queryBuilder<any>(v1.storage).insertInto('things').values(many).execute();
    await sql`create index by_hand on things (updated_at)`.execute(queryBuilder(v1.storage));
    await sql`create index goes on things (n)`.execute(queryBuilder(v1.storage));
    await sql`create view ids as select id from things`.execute(queryBuilder(v1.storage));
    const v2 = await deploy(things(column('n')));
    expect((await v2.rows('things').findAll()).filter(({ id, n }) => id === n)).toHaveLength(2001);
    await sql`drop index by_hand`.execute(queryBuilder(v2.storage));
    expect((await sql`select id from ids`.execute(queryBuilder(v2.storage))).rows).toHaveLength(
      2001,
    );
    await sql`create view holds as select n from things`.execute(queryBuilder(v2.storage));
    await expect(deploy(things(), true)).rejects.toThrow('the database is unchanged');
  });

  test('turn a field into a reference, emptying what refers to nothing', async () => {
    const deploy = await deployments();
    const v1 = await deploy(things(optional('next')));
    const { id } = await v1.rows('things').insert({ next: 'nowhere' });
    await v1.rows('things').insert({ next: id });
    const { rows } = await deploy(things(reference('next', 'things')), true);
    expect(await rows('things').findAll()).toMatchObject([{ next: null }, { next: id }]);
    await expect(rows('things').delete(id)).rejects.toMatchObject(failsWith('resource/conflict'));
    await (await deploy(things(optional('next')))).rows('things').delete(id);
  });

  test('make creators owners when roles come, and keep an owner when they change', async () => {
    const deploy = await deployments();
    const created = things(optional('_creator'));
    const { id } = await (await deploy(created)).rows('things').insert({ _creator: 'al' });
    const v2 = await deploy([...created, membersOf('things', ['owner', 'admin', 'guest'])]);
    for (const role of ['admin', 'guest']) {
      await v2.rows('_members_things').insert({ row_id: id, user_id: role, role });
    }
    const v3 = await deploy([...created, membersOf('things', ['chief', 'admin'])], true);
    expect(await v3.rows('_members_things').findAll()).toMatchObject([
      { row_id: id, user_id: 'al', role: 'chief' },
      { row_id: id, user_id: 'admin', role: 'admin' },
    ]);
  });

  test('change nothing while rows stand in the way, and name one', async () => {
    const deploy = await deployments();
    const v1 = things(column('name'));
    const { rows } = await deploy(v1);
    const stored = [
      await rows('things').insert({ name: 'a' }),
      await rows('things').insert({ name: 'a' }),
    ];
    const distinct = [
      table('things', [column('title', 'text', { renamedFrom: 'name' })], {
        indexes: [unique('title')],
      }),
    ];
    const adopted = [table('boxes', []), ...things(column('name'), childOf('boxes', 'box_id'))];
    await expect(deploy(distinct)).rejects.toMatchObject({
      name: 'StartError',
      message: expect.stringMatching(
        `unchanged: rows of things share their title.*${stored[0].id}`,
      ),
    });
    await expect(deploy(adopted, true)).rejects.toThrow(
      /box_id is required.* in 2 of the rows of things/,
    );

    const again = (await deploy(v1)).rows('things');
    expect(await again.findAll()).toEqual(stored);
    await again.deleteAll({});
    const moved = await deploy(adopted, true);
    const box = await moved.rows('boxes').insert({});
    await moved.rows('things').insert({ name: 'a', box_id: box.id });
    await moved.rows('boxes').delete(box.id);
    expect(await moved.rows('things').count()).toBe(0);
  });

  test('run once when instances start together, and reject another history', async () => {
    const url = await freshUrl();
    const v1 = release(things(column('name')));
    const v2 = release(things(column('name'), optional('note')), v1);
    const instances = await Promise.all([open(url, v2), open(url, v2), open(url, v2)]);
    for (const { rows } of instances) await rows('things').insert({ name: 'a', note: 'b' });
    const branch = release(things(column('name'), optional('note', 'integer')), v1);
    await expect(open(url, branch)).rejects.toThrow('has another history');
    expect(await instances[0].rows('things').count({ note: 'b' })).toBe(3);
  });
});
