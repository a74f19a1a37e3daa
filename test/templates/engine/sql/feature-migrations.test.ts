import { describe, expect, it } from 'vitest';
import { planMigrations } from '../../../../src/migrate/index.js';
import { buildModel } from '../../../../src/model/index.js';
import { audited } from '../../../../templates/service/src/engine/sql/features/audit.js';
import { linked } from '../../../../templates/service/src/engine/sql/features/linked.js';
import { searchable } from '../../../../templates/service/src/engine/sql/features/search.js';
import { softDeleting } from '../../../../templates/service/src/engine/sql/features/soft-delete.js';
import { tenantScoped } from '../../../../templates/service/src/engine/sql/features/tenant.js';
import { parse } from '../../../spec/support.js';
import { databases } from '../../../support/postgres.js';
import { failsWith, open, release, withStep, type Release } from './support.js';

function tablesOf(resources: string) {
  const files = {
    'transformations.yaml': 'transformations: [{ id: auth }, { id: validation }]',
    'api.yaml': `resources: { ${resources} }`,
  };
  const { service, diagnostics } = buildModel(parse(files).specs!);
  expect(diagnostics).toEqual([]);
  return service.tables;
}

function built(resources: string, earlier?: Release, allowDataLoss = false): Release {
  const made = release(tablesOf(resources), earlier, allowDataLoss);
  const features = made.tables.map(({ name, columns }) => [
    name,
    [
      ...columns.flatMap((column) => {
        if (column.name === '_tenant') return tenantScoped('org');
        if (column.name === '_deleted_at') return softDeleting;
        return column.searches ? searchable : column.links ? linked : [];
      }),
      ...(made.tables.some((each) => each.name === `_history_${name}`) ? [audited({})] : []),
    ],
  ]);
  return { ...made, schema: { ...made.schema, features: Object.fromEntries(features) } };
}

const refusals = (resources: string, { history }: Release) =>
  planMigrations(tablesOf(resources), history).diagnostics.map(
    ({ code, message }) => `${code} ${message}`,
  );
const isCompatible = ({ schema }: Release) => schema.migrations.at(-1)!.compatible;
const a = (field: string, keys = '') => `A: { ${keys}${keys && ', '}fields: { x: { ${field} } } }`;
const decimal = (scale: number) => `type: string, format: decimal, scale: ${scale}, sort: true`;
const TEXT = 'type: string';

describe.for(databases)('migrations on $name', ({ available, freshUrl }) => {
  const test = it.skipIf(!available);
  async function filled(resources: string, ...values: unknown[]) {
    const [url, first] = [await freshUrl(), built(resources)];
    const { rows } = await open(url, first);
    const stored = await rows('a').insertMany(values.map((x) => ({ x })));
    const at = async (later: Release, table = 'a'): Promise<any> =>
      (await open(url, later)).rows(table);
    return { url, first, rows, stored, at };
  }
  const xs = async (rows: any, query = {}) => (await rows.findAll(query)).map(({ x }: any) => x);

  test('to a decimal, to a larger scale, and to text', async () => {
    const { first, at } = await filled(a('type: integer'), 10, -3, 9);
    const second = built(a(decimal(2)), first);
    expect(await xs(await at(second), { sort: { field: 'x' } })).toEqual([
      '-3.00',
      '9.00',
      '10.00',
    ]);
    const third = built(a(decimal(3)), second);
    expect(await xs(await at(third), { where: { x: { gt: '9.001' } } })).toEqual(['10.000']);
    expect(await xs(await at(built(a(TEXT), third)))).toEqual(['10.000', '-3.000', '9.000']);
    expect(
      await xs(
        await at(built(a('type: number'), built(a(decimal(3)), built(a(TEXT), third), true), true)),
      ),
    ).toEqual([10, -3, 9]);
  });

  test('keep an amount that a number writes with an exponent', async () => {
    const { first, at } = await filled(a('type: number'), 1e-7);
    const second = built(a(decimal(8)), first, true);
    expect(await xs(await at(second))).toEqual(['0.00000010']);
    expect(await xs(await at(built(a('type: number'), second, true)))).toEqual([1e-7]);
  });

  test('never round an amount', async () => {
    const { first, stored, at } = await filled(a('type: number'), 1.5, 0.125);
    expect(refusals(a(decimal(2)), first)).toEqual([
      expect.stringContaining('migration/existing-rows'),
    ]);
    await expect(at(built(a(`${decimal(2)}, default: '0'`), first, true))).rejects.toThrow(
      stored[1].id,
    );
    expect(await xs(await at(built(a(decimal(3)), first, true)))).toEqual(['1.500', '0.125']);
  });

  test('to ignore_case and back', async () => {
    const plain = a(`${TEXT}, unique: true`);
    const { first, rows, stored, at } = await filled(plain, 'Straße', 'STRASSE');
    const second = built(a(`${TEXT}, unique: true, ignore_case: true`), first);
    await expect(at(second)).rejects.toThrow('must be unique');
    await rows('a').delete(stored[1].id);
    const folded = await at(second);
    expect(await xs(folded, { where: { x: 'strasse' } })).toEqual(['Straße']);
    await expect(folded.insert({ x: 'STRAẞE' })).rejects.toMatchObject(
      failsWith('resource/conflict', 'x'),
    );
    expect(
      await xs(await at(built(plain, second)), { where: { x: { in: ['Straße', 'strasse'] } } }),
    ).toEqual(['Straße']);
    expect(isCompatible(second)).toBe(false);
  });

  test('to search, through renames and a data migration, and back', async () => {
    const { first, at } = await filled(a(TEXT), 'ΟΔΥΣΣΕΥΣ', 'other');
    const second = built(a(TEXT, 'search: [x]'), first);
    expect(await xs(await at(second), { search: 'οδυσσευς' })).toEqual(['ΟΔΥΣΣΕΥΣ']);
    const moved =
      'B: { renamed_from: A, search: [y, z], fields: { y: { type: string, renamed_from: x }, z: { type: string, default: Ithaca } } }';
    const third = built(moved, second);
    expect(await (await at(third, 'b')).findAll({ search: 'ITHACA ther' })).toMatchObject([
      { y: 'other' },
    ]);
    const fourth = withStep(third, (db) =>
      db.updateTable('b').set({ y: 'Éire' }).where('y', '=', 'other').execute(),
    );
    const rows = await at(fourth, 'b');
    expect([
      await rows.findAll({ search: 'ÉIRE' }),
      await rows.findAll({ search: 'other' }),
    ]).toMatchObject([[{ y: 'Éire' }], []]);
    const fifth = built(moved.replace('search: [y, z], ', ''), fourth);
    expect(await (await at(fifth, 'b')).count()).toBe(2);
    expect([second, fifth].map(isCompatible)).toEqual([false, false]);
  });

  test('to a list of references, through renames, and back', async () => {
    const plain = `${a('type: array, items: { type: string }')}, Tag: {}`;
    const { first, rows, at } = await filled(plain);
    const [one, two] = await rows('tag').insertMany([{}, {}]);
    const row = await rows('a').insert({ x: [two.id, one.id, 'nothing'] });
    const second = built(`${a('type: array, references: Tag')}, Tag: {}`, first, true);
    await expect(at(second)).rejects.toThrow(`${row.id} would refer to nothing`);
    await rows('a').update(row.id, { x: [two.id, one.id] });

    const third = built(
      'B: { renamed_from: A, fields: { y: { type: array, references: Mark, renamed_from: x } } }, Mark: { renamed_from: Tag }',
      second,
    );
    expect(await (await at(third, 'b')).findAll({ where: { y: one.id } })).toMatchObject([
      { y: [two.id, one.id] },
    ]);
    await expect((await at(third, 'mark')).delete(one.id)).rejects.toMatchObject(
      failsWith('resource/conflict'),
    );
    const fourth = built(
      'B: { fields: { y: { type: array, items: { type: string } } } }, Mark: {}',
      third,
    );
    await (await at(fourth, 'mark')).delete(one.id);
    expect(await (await at(fourth, 'b')).findAll()).toMatchObject([{ y: [two.id, one.id] }]);
  });

  test('that drop a table with links and a text index leave nothing of it', async () => {
    const resources =
      'A: { search: [x], fields: { x: { type: string }, y: { type: array, references: A } } }';
    const { first, at } = await filled(resources, 'word');
    expect(
      await (
        await at(built(resources, built('B: {}', first, true), true))
      ).findAll({ search: 'word' }),
    ).toEqual([]);
  });

  test('to soft delete and back', async () => {
    const plain = a(`${TEXT}, unique: true`);
    const { first, stored, at } = await filled(plain, 'one');
    const second = built(a(`${TEXT}, unique: true`, 'soft_delete: true'), first);
    const rows = await at(second);
    await rows.delete(stored[0].id);
    const again = await rows.insert({ x: 'one' });
    expect(refusals(plain, second)).toContainEqual(
      expect.stringContaining('no longer be restored'),
    );
    const third = built(plain, second, true);
    await expect(at(third)).rejects.toThrow(`has hidden (such as ${stored[0].id})`);
    await rows.purge({});
    expect(await (await at(third)).findAll()).toMatchObject([{ id: again.id }]);
    expect(isCompatible(second)).toBe(false);
  });

  const referring = (field: string) => `B: { fields: { a_id: { ${field} } } }`;
  test.for([
    ['its own soft delete', 'B: { parent: A, soft_delete: true }', 'B: { parent: A }', 'b'],
    ['a cascade', referring('references: A, on_delete: cascade'), referring('references: A'), 'a'],
  ])('never strand a row that was hidden by %s', async ([, before, after, deleted]) => {
    const parent = a(TEXT, 'soft_delete: true');
    const { first, rows, stored, at } = await filled(`${parent}, ${before}`, 'one');
    const child = await rows('b').insert({ a_id: stored[0].id });
    const hiding: any = rows(deleted!);
    const { id } = deleted === 'a' ? stored[0] : child;
    await hiding.delete(id);
    const second = built(`${parent}, ${after}`, first, true);
    await expect(at(second)).rejects.toThrow(child.id);
    await hiding.restore(id);
    expect(await (await at(second, 'b')).findAll()).toMatchObject([{ id: child.id }]);
  });

  test('to a history, which follows renames and is not dropped unasked', async () => {
    const { first, stored, at } = await filled(a(TEXT), 'one');
    const second = built(a(TEXT, 'audit: true'), first);
    await (await at(second)).update(stored[0].id, { x: 'two' });
    const moved =
      'B: { renamed_from: A, audit: true, fields: { y: { type: string, renamed_from: x } } }';
    const third = built(moved, second);
    const { items } = await (await at(third, 'b')).history(stored[0].id);
    expect(items.map(({ changes }: any) => changes)).toEqual([{ y: { from: 'one', to: 'two' } }]);
    expect(refusals(moved.replace('audit: true, ', ''), third)).toEqual([
      expect.stringContaining('would lose its history'),
    ]);
    expect(isCompatible(second)).toBe(false);
  });

  test('to tenants, once a step has given each row one', async () => {
    const owned = `${a(TEXT, 'tenant_claim: org')}, B: { parent: A }`;
    const { first, rows, stored, at } = await filled(
      `${a(TEXT)}, B: { parent: A }`,
      'acme',
      'zeta',
    );
    await rows('b').insert({ a_id: stored[1].id });
    expect(refusals(owned, first)).toContainEqual(expect.stringContaining('belong to no tenant'));
    const second = built(owned, first, true);
    await expect(at(second)).rejects.toThrow('rows of a have no tenant');
    const third = withStep(second, (db) =>
      db
        .updateTable('a')
        .set((eb: any) => ({ _tenant: eb.ref('x') }))
        .execute(),
    );
    expect(await xs((await at(third)).forTenant('acme'))).toEqual(['acme']);
    expect(await (await at(third, 'b')).acrossTenants().findAll()).toMatchObject([
      { _tenant: 'zeta' },
    ]);
    expect(refusals(`${a(TEXT)}, B: { parent: A }`, third)).toContainEqual(
      expect.stringContaining('would lose their tenants'),
    );
    expect(refusals(owned.replace('org', 'team'), third)).toContainEqual(
      expect.stringContaining('would now be matched with team'),
    );
  });

  test.for(['references: A, optional: true', 'type: array, references: A'])(
    'let no step leave a row with { %s } referring to another tenant',
    async (field) => {
      const resources = a(field, 'tenant_claim: org, audit: true');
      const { first, rows, at } = await filled(resources);
      const own = (rows('a') as any).forTenant('acme');
      const target = await own.insert({});
      const { id } = await own.insert({ x: field.includes('array') ? [target.id] : target.id });
      const moving = (...ids: string[]) =>
        withStep(first, (db) =>
          db.updateTable('a').set({ _tenant: 'zeta' }).where('id', 'in', ids).execute(),
        );
      await expect(at(moving(id))).rejects.toThrow(`${id} refers to a row of another tenant`);
      const moved = await at(moving(id, target.id));
      const entries = async (tenant: string) => (await moved.forTenant(tenant).history(id)).total;
      expect([await entries('acme'), await entries('zeta')]).toEqual([0, 1]);
    },
  );
});

it('needs no migration for routes, on_delete or as', () => {
  const first = built(`${a('references: A, optional: true')}`);
  const second = built(
    a('references: A, optional: true, on_delete: cascade, as: y', 'routes: [get]'),
    first,
  );
  expect(second.history).toEqual(first.history);
});
