// Accounts, files, headers, schedules, and api.yaml beside OpenAPI.
import { describe, expect, it } from 'vitest';
import { buildModel } from '../../src/model/index.js';
import { lint } from '../../src/model/lint/index.js';
import { brief, parse } from '../spec/support.js';

function load(api: string, others: Record<string, string> = {}) {
  const standards = 'transformations: [{ id: auth }, { id: validation }]';
  const read = parse({ 'transformations.yaml': standards, 'api.yaml': api, ...others });
  const { service, diagnostics } = buildModel(read.specs!);
  const found = [...read.diagnostics, ...diagnostics];
  return { service, found: found.length > 0 ? found : lint(read.specs!, service, 'service') };
}

const act = (keys: string, method = 'POST') =>
  `{ resources: { Crate: {} }, operations: { act: { route: ${method} /act, ${keys} } } }`;
const job = (keys: string) => `{ jobs: { tidy: { ${keys} } } }`;
const team = (keys: string, accounts = 'accounts: {}, ') =>
  `{ ${accounts}resources: { Team: { ${keys} } } }`;

describe('a diagnostic points at its cause', () => {
  it.each([
    ['name/invalid', "{ accounts: { roles: [‸'a b'] } }", 'name of a role'],
    ['name/reserved', '{ accounts: { roles: [a], fields: { ‸roles: {} } } }', 'roles already'],
    ['accounts/no-effect', '{ accounts: { routes: [‸update_me] } }', 'no field'],
    ['accounts/no-effect', '{ accounts: { routes: [‸forgot_password] } }', 'reset_password'],
    [
      'access/scope-not-issued',
      team('access: { read: [scope:admin, ‸scope:amdin] }', 'accounts: { roles: [admin] }, '),
      'no amdin',
    ],
    ['resource/invalid-field', team('‸member_fields: [email]'), 'no members'],
    ['resource/invalid-field', team('roles: [a], ‸member_fields: [email]', ''), 'no accounts'],
    [
      'name/unknown',
      team(
        'roles: [a], member_fields: [‸pin]',
        'accounts: { fields: { pin: { type: string, writeOnly: true } } }, ',
      ),
      'readable account field',
    ],
    ['name/invalid', act("headers: { ‸'X Y': { type: string } }"), 'name of a header'],
    ['name/reserved', act('headers: { ‸authorization: { type: string } }'), 'itself'],
    ['name/clash', act('headers: { X-A: { type: string }, ‸x-a: { type: string } }'), 'X-A'],
    ['field/invalid-schema', act('headers: { ‸X-A: { type: object } }'), 'in a header'],
    ['route/invalid', act('‸raw_body: true', 'GET'), 'no body'],
    ['route/invalid', act('‸raw_body: true, body: { format: binary }'), 'Read the file'],
    ['field/invalid-schema', act('body: { format: binary, contentMediaType: ‸pdf }'), 'media type'],
    ['field/invalid-schema', act('body: { format: binary, maxLength: ‸5000000000 }'), 'bytes'],
    ['field/invalid-schema', act('body: { format: binary, minLength: ‸5000000 }'), 'maxLength'],
    ['field/invalid-schema', act('body: { a: { format: binary, type: ‸integer } }'), 'a file'],
    [
      'resource/no-effect',
      team('roles: [a], routes: [get], ‸member_fields: [email]'),
      'no members',
    ],
    ['spec/unknown-key', act('body: { format: binary, ‸maxLenght: 5 }'), 'maxLength'],
    ['field/no-effect', act('body: { a: { format: binary, ‸pattern: x } }'), 'on a file'],
    ['field/no-effect', act('output: { format: binary, ‸maxLength: 5 }'), 'sent as it is'],
    ['name/unknown', act('output: { a: { type: array, items: ‸Crates } }'), 'Crate'],
    ['name/unknown', act('output: { a: ‸User }'), 'no resource "User"'],
    ['job/invalid-schedule', job("schedule: ‸'0 3 *'"), 'five fields'],
    ['job/invalid-schedule', job("schedule: ‸'61 * * * *'"), '61'],
    ['job/invalid-schedule', job("schedule: ‸'0 0 30 2 *'"), 'day of month'],
    ['job/invalid-schedule', job("schedule: ‸'H * * * *'"), 'another time'],
    ['job/invalid-schedule', job("schedule: '@daily', timezone: ‸Europe/Bonn"), 'time zone'],
    ['job/invalid-schedule', job('timezone: ‸UTC'), 'no schedule'],
    ['job/invalid-schedule', job("schedule: '@daily', payload: { ‸a: {} }"), 'default'],
  ])('%s: %s', (code, spec, says) => {
    const { found } = load(spec.replace('‸', ''));
    expect(found).toMatchObject([{ code, location: { column: spec.indexOf('‸') + 1 } }]);
    expect(`${found[0]!.message} ${found[0]!.remedy}`).toContain(says);
  });
});

it('keeps a body whose fields are named type and format as JSON', () => {
  const { service, found } = load(
    act('body: { type: { type: string }, format: { enum: [binary] } }'),
  );
  expect(found).toEqual([]);
  expect(service.operations.at(-1)!.body!.content).toMatchObject([
    { mediaType: 'application/json' },
  ]);
});

it.each([
  ['', 'update_team_member: { route: POST /promote }'],
  ['', "promote: { route: 'PATCH /teams/{id}/members/{who}' }"],
  ['Member: { parent: Team, routes: [update] }', ''],
])("leaves the change of a member's role to %s%s", (resource, operation) => {
  const { service, found } = load(
    `{ resources: { Team: { roles: [a] }, ${resource} }, operations: { ${operation} } }`,
  );
  expect(found).toEqual([]);
  const actions = service.operations.map(({ implementation }: any) => implementation.action);
  expect(actions).toContain('removeMember');
  expect(actions).not.toContain('updateMember');
});

it.each([
  ['validation/failed', 400, []],
  ['validation/failed', 500, ['error/built-in']],
  ['auth/missing_token', 403, ['error/built-in']],
])('%s with the status %d gives %j', (code, status, codes) => {
  const variant = `{ name: Bad, code: ${code}, http_status: ${status} }`;
  const { found } = load('{}', {
    'effects.yaml': `error_types: [{ id: A, variants: [${variant}] }]`,
  });
  expect(found.map((each) => each.code)).toEqual(codes);
});

describe('beside an OpenAPI document', () => {
  const openapi = `openapi: 3.1.0
info: { title: Depot, version: '2' }
servers: [{ url: /v2 }]
paths:
  /crates/{id}:
    get: { operationId: login, parameters: [{ name: id, in: path, required: true }], responses: { 204: { description: Done } } }
components: { schemas: { Crate: { type: string }, User: { type: string } } }`;
  const beside = (api: string) => load(api, { 'openapi.yaml': openapi });

  it.each([
    ['a route', '{ resources: { Crate: {} } }', 16],
    ['an id', '{ accounts: {} }', 3],
  ])('%s that both have is shown in both', (_what, api, column) => {
    const { found } = beside(api);
    expect(brief(found)).toEqual([`name/clash api.yaml:1:${column}`]);
    expect(found[0]!.related!.location).toMatchObject({ file: 'specs/openapi.yaml', line: 6 });
  });

  it("gives its routes the document's prefix, and its types other names", () => {
    const { service, found } = beside(
      '{ accounts: { routes: [me] }, resources: { Crate: { routes: [list] } } }',
    );
    expect(found).toEqual([]);
    expect(service).toMatchObject({ name: 'depot', version: '2' });
    expect(service.operations.map(({ path }) => path)).toEqual([
      '/v2/crates/{id}',
      '/v2/auth/me',
      '/v2/crates',
    ]);
    expect(service.unpublished).toContain('CrateInput');
    expect(service.unpublished).not.toContain('StoredCrate');
    expect(service.schemas).toMatchObject({
      Crate: { type: 'string' },
      User: { type: 'string' },
      StoredUser: { type: 'object' },
      CratePage: { properties: { items: { items: { $ref: '#/components/schemas/StoredCrate' } } } },
    });
  });
});
