import { describe, expect, it } from 'vitest';
import { buildModel } from '../../src/model/index.js';
import { parseSpecs } from '../../src/spec/index.js';

function model(specs: { transformations?: string; effects?: string; api?: string }) {
  const all = { transformations: 'transformations: [{ id: auth }, { id: validation }]', ...specs };
  const read = parseSpecs(
    new Map(Object.entries(all).map(([name, text]) => [`${name}.yaml`, text])),
  );
  const { service, diagnostics } = buildModel(read.specs!);
  const access = Object.fromEntries(service.operations.map(({ id, access }) => [id, access]));
  return { service, access, codes: diagnostics.map(({ code }) => code) };
}

describe('access', () => {
  const api = `
resources:
  Team: { roles: [lead, member] }
  Goal: { parent: Team }
  Note: { access: { delete: ['scope:admin'] } }
operations:
  nudge: { route: 'POST /teams/{team_id}/nudge', within: Team }
  ping: { route: GET /ping }
`;
  const roles = (...names: string[]) => ({ roles: names, scopes: [] });

  it('has defaults that follow the roles', () => {
    expect(model({ api }).access).toMatchObject({
      create_team: 'authenticated',
      list_teams: roles('lead', 'member'),
      update_team: roles('lead'),
      add_team_member: roles('lead'),
      create_goal: roles('lead', 'member'),
      delete_goal: roles('lead'),
      create_note: 'authenticated',
      get_note: 'creator',
      nudge: roles('lead', 'member'),
      ping: 'authenticated',
    });
  });

  it('is public with auth off, with a warning for a stated rule', () => {
    const { access, codes } = model({
      api,
      transformations: 'transformations: [{ id: validation }]',
    });
    expect(new Set(Object.values(access))).toEqual(new Set(['public']));
    expect(codes).toEqual(['access/not-enforced']);
  });

  it("loses only its defaults to auth's exclude list", () => {
    const transformations = `transformations: [{ id: validation }, { id: auth, applies_to: { exclude: [/ping, '*_note'] } }]`;
    const { access, codes } = model({ api, transformations });
    expect(access).toMatchObject({
      ping: 'public',
      get_note: 'public',
      list_notes: 'creator',
      delete_note: { scopes: [['admin']] },
    });
    expect(codes).toEqual(['access/excluded']);
  });

  it('rejects accounts that nothing would check', () => {
    const { codes } = model({
      api: 'accounts: {}',
      transformations: 'transformations: [{ id: validation }]',
    });
    expect(codes).toEqual(['accounts/needs-auth']);
  });
});

it('orders the listed standards as listed, and keeps the others safe', () => {
  const { service } = model({
    transformations: `
transformations: [{ id: logging }, { id: auth }, { id: validation }, { id: cache }, { id: timeout }]
composition_order: { F_api: [cache, logging, request_id] }`,
  });
  const order = service.standards.map(({ standard }) => standard.id);
  expect(order[0]).toBe('request_id');
  expect(order.filter((id) => ['auth', 'cache', 'logging'].includes(id))).toEqual([
    'auth',
    'cache',
    'logging',
  ]);
  expect(
    service.standards.filter(({ stage }) => stage === 'route').map(({ standard }) => standard.id),
  ).toContain('timeout');
});

it('derives codes, statuses and messages from the names of errors', () => {
  const { service } = model({
    effects: `
error_types:
  - id: LineItemError
    variants: [{ name: NotFound }, { name: AlreadyExists, description: Taken }, { name: Odd }, { name: Inner, payload: AuthError }]
  - id: AuthError
    variants: [{ name: InvalidCredentials, message: Try again }]`,
  });
  expect(service.errors.filter(({ code }) => /^line_item|credentials/.test(code))).toEqual([
    { code: 'auth/invalid_credentials', status: 401, messages: { en: 'Try again' } },
    { code: 'line_item/not_found', status: 404, messages: { en: 'Not found' } },
    { code: 'line_item/already_exists', status: 409, messages: { en: 'Taken' } },
    { code: 'line_item/odd', status: 400, messages: { en: 'Odd' } },
  ]);
});
