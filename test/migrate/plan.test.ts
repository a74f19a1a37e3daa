import * as prettier from 'prettier';
import { describe, expect, it } from 'vitest';
import { MIGRATIONS_DIR } from '../../src/files.js';
import { planMigrations } from '../../src/migrate/index.js';
import type { Column, Table } from '../../src/model/table.js';
import {
  childOf,
  column,
  membersOf,
  optional,
  reference,
  release,
  table,
  unique,
} from '../templates/engine/sql/support.js';

const location = { file: 'specs/api.yaml', line: 7, column: 3 };
const things = (...columns: Column[]) => [table('things', columns, { location })];
const oneOf = (...values: string[]) => ({ schema: { enum: values } });
const arrayOf = (type: any) => ({ schema: { type: 'array' as const, items: { type } } });
const withRoles = (...roles: string[]) => [...things(), membersOf('things', roles, { location })];
const boxes = table('boxes', []);
const uniqueA = (a: Column) => [table('things', [a], { location, indexes: [unique('a')] })];

describe('a change to the tables', () => {
  const rejected: [string, Table[], Table[], string, RegExp][] = [
    [
      'a rename without renamed_from',
      things(column('colour')),
      things(optional('shade', 'text', { schema: {} })),
      'data-loss',
      /give shade "renamed_from: colour"/,
    ],
    ['a removed resource', [...things(), boxes], things(), 'data-loss', /boxes.*all its rows/],
    ['a required field', things(), things(column('a')), 'existing-rows', /Give it a default/],
    [
      'a field that becomes required',
      things(optional('a')),
      things(column('a')),
      'existing-rows',
      /becomes required/,
    ],
    [
      'a narrower type',
      things(column('a', 'real')),
      things(optional('a', 'integer')),
      'data-loss',
      /from real to integer/,
    ],
    [
      'other items',
      things(column('a', 'json', arrayOf('string'))),
      things(optional('a', 'json', arrayOf('integer'))),
      'data-loss',
      /all rows would become null/,
    ],
    [
      'a narrower enum',
      things(column('a', 'text', oneOf('x', 'y'))),
      things(column('a', 'text', oneOf('x'))),
      'existing-rows',
      /no longer allows "y"/,
    ],
    [
      'a new enum',
      things(optional('a')),
      things(optional('a', 'text', oneOf('x'))),
      'data-loss',
      /other values/,
    ],
    [
      'a new reference',
      things(optional('a')),
      things(reference('a', 'things')),
      'data-loss',
      /now refers to things/,
    ],
    [
      'a new parent',
      things(),
      [...things(childOf('boxes', 'box_id')), boxes],
      'existing-rows',
      /its new parent/,
    ],
    [
      'a lost parent',
      [...things(childOf('boxes', 'box_id')), boxes],
      [...things(), boxes],
      'data-loss',
      /Keep the parent/,
    ],
    [
      'a unique field with a default',
      things(),
      uniqueA(column('a', 'text', { schema: { default: '' } })),
      'existing-rows',
      /would all get its default/,
    ],
    [
      'a removed role',
      withRoles('owner', 'guest'),
      withRoles('owner'),
      'data-loss',
      /"guest" would be removed/,
    ],
    [
      'another highest role',
      withRoles('owner'),
      withRoles('chief', 'owner'),
      'data-loss',
      /each "owner" would become "chief"/,
    ],
    ['removed roles', withRoles('owner'), things(), 'data-loss', /lose its members/],
  ];

  it.for(rejected)(
    'is rejected without --allow-data-loss: %s',
    ([, before, after, code, words]) => {
      const { history } = release(before);
      const plan = planMigrations(after, history);
      expect(plan.diagnostics).toMatchObject([
        { code: `migration/${code}`, severity: 'error', location },
      ]);
      const { message, remedy } = plan.diagnostics[0];
      expect(`${message} ${remedy}`).toMatch(words);
      expect(remedy).toContain('--allow-data-loss');
      expect(plan.history).toEqual(history);

      const allowed = planMigrations(after, history, { allowDataLoss: true });
      expect(allowed.diagnostics).toMatchObject([{ severity: 'warning', location }]);
      const [, appended] = allowed.history.values();
      expect(appended.includes('Allowed by --allow-data-loss')).toBe(code === 'data-loss');
    },
  );

  const harmless: [string, Table[], Table[]][] = [
    ['Make the creator of each row of things its owner', things(), withRoles('owner')],
    ['Add things.a', things(), things(optional('a'))],
    [
      'Change things.a from integer to real',
      things(column('a', 'integer')),
      things(column('a', 'real')),
    ],
    [
      'Change things.a from array of integer to array of number',
      things(column('a', 'json', arrayOf('integer'))),
      things(column('a', 'json', arrayOf('number'))),
    ],
    [
      'Change the values that things.a allows',
      things(column('a', 'text', oneOf('x'))),
      things(column('a', 'text', oneOf('x', 'y'))),
    ],
    ['Add the unique index on a to things', things(), uniqueA(optional('a'))],
    ['Drop the unique index on a of things', uniqueA(column('a')), things(column('a'))],
    [
      'Rename things.a to b',
      things(column('a'), column('b')),
      things(column('b', 'text', { renamedFrom: 'a' }), column('c', 'text', { renamedFrom: 'b' })),
    ],
    ['Change the roles of things to owner, guest', withRoles('owner'), withRoles('owner', 'guest')],
  ];

  it.for(harmless)('appends a migration that says so: %s', ([line, before, after]) => {
    const v1 = release(before);
    expect(planMigrations(after, v1.history).diagnostics).toEqual([]);
    const [first, second] = release(after, v1).history;
    expect([first]).toEqual([...v1.history]);
    expect(second[0]).toMatch(/\/0002-[a-z-]+\.ts$/);
    expect(second[1]).toContain(`// - ${line}\n`);
  });

  it('warns that a field which becomes unique may hold duplicates', () => {
    const plan = planMigrations(uniqueA(column('a')), release(things(column('a'))).history);
    expect(plan.diagnostics).toMatchObject([{ code: 'migration/may-fail', location }]);
    expect(plan.history.size).toBe(2);
  });

  it('needs no migration for another order, default or description', () => {
    const { history } = release(things(column('a', 'text', oneOf('x', 'y')), column('b')));
    const schema = { enum: ['y', 'x'], default: 'x', description: 'new' };
    expect(
      planMigrations(things(column('b'), column('a', 'text', { schema })), history).history,
    ).toEqual(history);
    expect(release([]).history.size).toBe(0);
  });

  it("takes no other resource's members because of a rename that is long done", () => {
    const others = [boxes, membersOf('boxes', ['owner'])];
    const renamed = table('things', [], { renamedFrom: 'boxes' });
    const members = membersOf('things', ['owner'], { renamedFrom: '_members_boxes' });
    const { schema } = release([renamed, members, ...others], release([renamed, ...others]));
    expect(schema.migrations[1].tables.map(({ name, from }) => [name, from])).toEqual([
      ['_members_things', undefined],
    ]);
  });

  it('rejects two renames from one field', () => {
    const heirs = ['b', 'c'].map((name) => optional(name, 'text', { renamedFrom: 'a', location }));
    const { diagnostics } = planMigrations(things(...heirs), release(things(column('a'))).history);
    expect(diagnostics).toMatchObject([{ code: 'migration/ambiguous-rename', location }]);
  });
});

describe('the history', () => {
  const hostile = oneOf(
    '"\'`${x}` */ }',
    '\\u{41}\n\u2028\u0000\u{e0001}\ud800',
    'export const migration: Migration = {',
  );
  const tables = things(column('a', 'text', hostile), optional('名-b'));
  const v1 = release(tables.map((one) => ({ ...one, columns: one.columns.slice(0, 1) })));
  const { history } = release(tables, v1);
  const [first, second] = history.keys();
  const problems = (change: (files: Map<string, string>) => unknown) => {
    const files = new Map([...history, ...planMigrations(tables, history).generated]);
    change(files);
    return planMigrations(tables, files).diagnostics.map(({ code, location }) => [
      code,
      location?.file,
    ]);
  };

  it('is the same after Prettier, CRLF and a BOM', async () => {
    const formatted = new Map<string, string>();
    for (const [file, text] of history) {
      const style = { semi: false, useTabs: true, printWidth: 30, endOfLine: 'crlf' } as const;
      formatted.set(
        file,
        `\ufeff${await prettier.format(text, { parser: 'typescript', ...style })}`,
      );
    }
    expect(planMigrations(tables, formatted)).toEqual({
      ...planMigrations(tables, history),
      history: formatted,
    });
  });

  it('names a migration that was edited, lost or doubled', () => {
    const edit = (files: Map<string, string>) =>
      files.set(first, files.get(first)!.replace("'text'", "'real'"));
    expect(problems(edit)).toEqual([['migration/edited', first]]);
    expect(problems((files) => files.set(second, ''))).toEqual([['migration/edited', second]]);
    expect(problems((files) => files.delete(first))).toEqual([['migration/missing', second]]);
    expect(problems((files) => files.delete(second))).toEqual([
      ['migration/missing', `${MIGRATIONS_DIR}/index.ts`],
    ]);
    const rival = `${MIGRATIONS_DIR}/0002-other.ts`;
    expect(problems((files) => files.set(rival, ''))).toEqual([['migration/duplicate', rival]]);
  });
});
