import { describe, expect, it } from 'vitest';
import { buildModel } from '../../src/model/index.js';
import { lint } from '../../src/model/lint/index.js';
import { parse } from '../spec/support.js';

function load(api: string, standards = '[{ id: auth }, { id: validation }]') {
  const read = parse({ 'transformations.yaml': `transformations: ${standards}`, 'api.yaml': api });
  expect(read.diagnostics).toEqual([]);
  const { service, diagnostics } = buildModel(read.specs!);
  const found = diagnostics.length > 0 ? diagnostics : lint(read.specs!, service, 'service');
  return { service, found };
}

const crate = (keys: string, fields = 'a: { type: string }', others = '') =>
  `{ resources: { Crate: { ${keys}${keys && ', '}fields: { ${fields} } }, ${others} } }`;
const field = (text: string) => crate('', text, 'Tag: {}');

describe('a diagnostic points at its cause', () => {
  it.each([
    ['name/unknown', crate('key: ‸b'), 'no field "b"'],
    ['resource/invalid-field', crate('key: ‸a'), 'unique: true'],
    [
      'resource/invalid-field',
      crate('key: ‸a', 'a: { type: number, unique: true }'),
      'text or an integer',
    ],
    [
      'resource/invalid-field',
      crate('key: ‸a', 'a: { type: string, unique: true, optional: true }'),
      'no path',
    ],
    [
      'resource/invalid-field',
      crate('key: ‸a', 'a: { type: string, unique: true, writeOnly: true }'),
      'reveal',
    ],
    [
      'resource/invalid-field',
      crate('unique: [[a, ‸b]]', 'a: { type: string }, b: { type: array }'),
      'a list',
    ],
    [
      'resource/invalid-field',
      crate('unique: [[‸a]]', 'a: { type: string, writeOnly: true }'),
      'reveal',
    ],
    [
      'resource/invalid-field',
      crate('search: [‸a]', 'a: { type: string, writeOnly: true }'),
      'reveal',
    ],
    ['resource/invalid-field', crate('search: [‸a]', 'a: { type: integer }'), 'not plain text'],
    [
      'name/clash',
      crate('‸search: [q]', 'q: { type: string, filter: true }'),
      'filter of the field q',
    ],
    ['route/invalid', crate('routes: [get, ‸members]'), 'no members'],
    ['route/invalid', crate('routes: [get], ‸batch: true'), 'repeats create'],
    [
      'resource/no-effect',
      crate('routes: [get], access: { read: public, ‸delete: creator }'),
      'no delete',
    ],
    ['name/unknown', crate('parent: ‸User'), 'no resource "User"'],
    [
      'name/clash',
      '{ accounts: {}, resources: { A: { parent: User, ‸roles: [x] } } }',
      'Remove parent: User',
    ],
    ['field/misplaced-keyword', field('a: { type: number, ‸scale: 2 }'), 'format: decimal'],
    ['field/unknown-format', field('a: { type: string, format: ‸decimal }'), 'give it a scale'],
    [
      'field/invalid-default',
      field("a: { type: string, format: decimal, scale: 1, default: ‸'0.25' }"),
      'does not fit',
    ],
    [
      'field/invalid-default',
      field("a: { type: string, format: decimal, scale: 1, minimum: 5, default: ‸'1' }"),
      'does not fit',
    ],
    [
      'field/invalid-schema',
      field('a: { type: array, references: Tag, minItems: 1, on_delete: ‸set_null }'),
      'minItems',
    ],
    ['field/misplaced-keyword', field('a: { enum: [x], ‸ignore_case: true }'), 'an enum'],
    [
      'field/misplaced-keyword',
      field('a: { type: array, references: Tag, ‸sort: true }'),
      'a list',
    ],
    ['field/invalid-schema', field('a: { references: Tag, on_delete: ‸set_null }'), 'is required'],
    ['name/clash', field('a: { references: Tag, as: ‸b }, b: {}'), 'name of this reference'],
    ['name/invalid', field('a: { references: Tag, as: ‸b.c }'), 'name of this reference'],
    ['resource/invalid-tenant', crate('tenant_claim: o, access: { read: ‸public }'), 'has none'],
    ['resource/invalid-tenant', crate('tenant_claim: ‸sub'), 'names the caller'],
    [
      'resource/invalid-tenant',
      crate('parent: A, tenant_claim: ‸p', '', 'A: { tenant_claim: o }'),
      "parent's tenant",
    ],
    [
      'resource/no-effect',
      crate('parent: A, ‸tenant_claim: o', '', 'A: { tenant_claim: o }'),
      'already',
    ],
    [
      'resource/invalid-tenant',
      crate('', 'a: { references: ‸A }', 'A: { tenant_claim: o }'),
      'tenant_claim: o',
    ],
  ])('%s: %s', (code, spec, says) => {
    const { found } = load(spec.replace('‸', ''));
    expect(found).toMatchObject([{ code, location: { column: spec.indexOf('‸') + 1 } }]);
    expect(`${found[0]!.message} ${found[0]!.remedy}`).toContain(says);
  });

  it.each(['[{ id: validation }]', '[{ id: auth, config: { type: apikey } }, { id: validation }]'])(
    'a tenant under %s',
    (standards) => {
      expect(load(crate('tenant_claim: o'), standards).found).toMatchObject([
        { code: 'resource/invalid-tenant' },
      ]);
    },
  );
});

it("keeps a tenant's and an account's routes closed where auth excludes them", () => {
  const api = '{ accounts: {}, resources: { A: { tenant_claim: o }, B: { parent: User }, C: {} } }';
  const { service } = load(api, '[{ id: auth, applies_to: { exclude: [get_*] } }]');
  const open = service.operations.filter(
    ({ id, access }) => id.startsWith('get_') && access === 'public',
  );
  expect(open.map(({ id }) => id)).toEqual(['get_c']);
});

it('lets no exclusion from auth open a history, or a row that has no get', () => {
  const api = '{ resources: { A: { audit: true }, B: { routes: [] } } }';
  const { service } = load(api, '[{ id: auth, applies_to: { exclude: [list_*, get_b] } }]');
  const [a, b] = service.resources.map(({ access }) => access);
  expect([a!.list, a!.history, b!.get]).toEqual(['public', 'creator', 'creator']);
});

it('has only the listed routes, and lets a custom operation take a free one', () => {
  const { service, found } = load(`
resources:
  A: { routes: [list, get], roles: [owner], soft_delete: true, audit: true }
  B: { routes: [] }
operations: { create_a: { route: POST /as } }`);
  expect(found).toEqual([]);
  expect(service.operations.map(({ id }) => id)).toEqual([
    'list_as',
    'get_a',
    'list_a_history',
    'create_a',
  ]);
  expect(service.tables.map(({ name }) => name)).toEqual(['a', '_members_a', '_history_a', 'b']);
});

it("lets the names that it derives give way to a spec's own", () => {
  const { service, found } = load(`
resources:
  A: { fields: { b_id: { references: AExpanded }, b: {}, c_id: { references: A } } }
  AExpanded: {}`);
  expect(found).toEqual([]);
  const [{ references, schemas }] = service.resources as [any];
  expect([schemas.expanded, ...references.map(({ name }: any) => name)]).toEqual([
    'AExpanded_',
    undefined,
    'c',
  ]);
});
