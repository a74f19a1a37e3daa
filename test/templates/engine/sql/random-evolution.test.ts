import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Column, Table } from '../../../../src/model/table.js';
import { databases } from '../../../support/postgres.js';
import { index, open, optional, reference, release, table, type Release } from './support.js';

const VALUES = {
  text: 'a',
  instant: '2020-01-01T00:00:00+01:00',
  integer: 3,
  boolean: true,
  json: [1],
};

/** Few names, so that they are often given up and taken again. */
const NAMES = ['a', 'b', 'xmin', 'order'];

const edits = fc.array(
  fc.record({
    kind: fc.constantFrom(
      'add',
      'add',
      'refer',
      'rename',
      'require',
      'index',
      'drop',
      'move',
      'create',
    ),
    type: fc.constantFrom(...(Object.keys(VALUES) as (keyof typeof VALUES)[])),
    picks: fc.tuple(fc.nat(11), fc.nat(11), fc.nat(11)),
  }),
  { minLength: 3, maxLength: 6 },
);
type Edit = (typeof edits extends fc.Arbitrary<infer Edits> ? Edits : never)[number];

/** The tables, each with the one row that it is expected to hold. */
class ModelState {
  tables: (Table & { row?: any })[] = [table('a', []), table('b', [])];
  /** Names that this build has touched, and which a spec could not also use for something else. */
  #touched = new Set<string>();

  nextBuild() {
    this.#touched.clear();
    for (const item of this.tables.flatMap((one) => [one, ...one.columns])) delete item.renamedFrom;
  }

  edit({ kind, type, picks: [first, second, third] }: Edit) {
    const target = this.tables[first % this.tables.length];
    const column: Column | undefined = target.columns[second % target.columns.length];
    const name = NAMES[third % NAMES.length];
    const row = target.row ?? {};
    const isFree = (taken: { name: string }[]) => !taken.some((item) => item.name === name);
    const claim = (...names: string[]) =>
      !names.some((one) => this.#touched.has(one)) && names.every((one) => this.#touched.add(one));

    if (kind === 'create' && isFree(this.tables) && claim(`table ${name}`)) {
      this.tables.push(table(name, []));
    } else if (
      kind === 'move' &&
      isFree(this.tables) &&
      claim(`table ${name}`, `table ${target.name}`)
    ) {
      for (const { references } of this.tables.flatMap(({ columns }) => columns)) {
        if (references?.table === target.name) references.table = name;
      }
      Object.assign(target, { name, renamedFrom: target.name });
    } else if ((kind === 'add' || kind === 'refer') && isFree(target.columns) && claim(name)) {
      const other = this.tables[second % this.tables.length].name;
      const schema = { default: VALUES[type] };
      target.columns.push(
        kind === 'add' ? optional(name, type, { schema }) : reference(name, other),
      );
      row[name] = kind === 'add' ? VALUES[type] : null;
    } else if (column && kind === 'rename' && isFree(target.columns) && claim(name, column.name)) {
      for (const { columns } of target.indexes) if (columns[0] === column.name) columns[0] = name;
      row[name] = row[column.name];
      Object.assign(column, { name, renamedFrom: column.name });
    } else if (column && kind === 'drop' && claim(column.name)) {
      target.columns = target.columns.filter((other) => other !== column);
      target.indexes = target.indexes.filter(({ columns }) => columns[0] !== column.name);
    } else if (column?.schema && kind === 'require') {
      column.nullable = !column.nullable;
    } else if (column && kind === 'index') {
      target.indexes.push({ ...index(column.name, 'id'), unique: third % 2 === 0 });
    }
  }
}

describe.for(databases)('random edits on $name', ({ available, freshUrl }) => {
  it.skipIf(!available)('keep every value and reference that the spec still has', async () => {
    for (const builds of fc.sample(fc.array(edits, { minLength: 5, maxLength: 5 }), {
      seed: 3,
      numRuns: 3,
    })) {
      const [url, world] = [await freshUrl(), new ModelState()];
      let latest: Release | undefined;
      for (const build of builds) {
        world.nextBuild();
        for (const edit of build) world.edit(edit);
        latest = release(world.tables, latest, true);
        const { rows, platform } = await open(url, latest);
        for (const one of world.tables) one.row ??= await rows(one.name).insert({});
        for (const one of world.tables) {
          const names = ['id', 'created_at', 'updated_at', ...one.columns.map(({ name }) => name)];
          const expected = Object.fromEntries(names.map((name) => [name, one.row[name]]));
          expect(await rows(one.name).findAll()).toEqual([expected]);
          for (const { name, references } of one.columns.filter(({ references }) => references)) {
            const { row } = world.tables.find((other) => other.name === references!.table)!;
            one.row = await rows(one.name).update(one.row.id, { [name]: row.id });
          }
        }
        await platform.stop();
      }
    }
  });
});
