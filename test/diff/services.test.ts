import { expect, test } from 'vitest';
import { jsonBody, jsonResponse, noContent } from '../../src/model/operation.js';
import type { Access, Operation, Parameter } from '../../src/model/operation.js';
import { loadService } from '../../src/pipeline/load.js';
import { projectWith, taskflow, type TestSpecs } from '../support/build.js';
import { changesOf, linesOf, serving } from './support.js';

const parameter = (name: string, more: Partial<Parameter> = {}): Partial<Operation> => ({
  parameters: [{ name, in: 'query', required: false, schema: { type: 'array' }, ...more }],
});
const row = (name: string) => ({ path: `/things/{${name}}`, ...parameter(name, { in: 'path' }) });
const csv = { ...jsonResponse(200, {}), content: [{ mediaType: 'text/csv', schema: {} }] };

test.each<[Partial<Operation>, Partial<Operation>, string[]]>([
  [{}, { id: 'other', path: '/others' }, ['! Removed', 'Added']],
  [{}, { method: 'PUT' }, ['! act moved from POST /things']],
  [{}, { id: 'other', deprecated: true }, ['The id was act, is now other', 'Deprecated']],
  [row('id'), row('thing_id'), []],
  [parameter('X-A', { in: 'header' }), parameter('x-a', { in: 'header' }), []],
  [{}, parameter('q'), ['Input query parameter q was added']],
  [
    {},
    parameter('q', { required: true }),
    ['! Input query parameter q was added, and is required'],
  ],
  [parameter('q'), parameter('q', { style: 'form', explode: true }), []],
  [
    parameter('q'),
    parameter('q', { explode: false }),
    ['! Input query parameter q: the style was form with explode, is now form'],
  ],
  [{}, { closedQuery: true }, ['! Undeclared query parameters are now rejected']],
  [{ body: jsonBody({}, false) }, { body: jsonBody({}) }, ['! Input body is now required']],
  [{}, { responses: [jsonResponse(201, {})] }, ['! The status was 200, is now 201']],
  [{}, { responses: [jsonResponse(200, {}), noContent()] }, ['! Can now respond with 204']],
  [
    {},
    { responses: [csv] },
    ['! Output body as application/json was removed', 'Output body as text/csv was added'],
  ],
  [{}, { errors: ['resource/conflict'] }, ['Can now fail with resource/conflict']],
])('an operation: %j to %j', (before, after, lines) => {
  expect(linesOf(serving(before), serving(after))).toEqual(lines);
});

const grant = (roles: string[], ...scopes: string[][]): Access => ({ roles, scopes });

test.each<[wider: Access, narrower: Access]>([
  ['public', 'authenticated'],
  ['authenticated', 'creator'],
  ['authenticated', grant(['owner'])],
  [grant(['owner', 'admin']), grant(['owner'])],
  [grant([], ['read']), grant([], ['read', 'write'])],
  [grant([], ['read'], ['admin']), grant([], ['admin'])],
  [grant([], ['read']), grant([])],
])('access from %j to %j is breaking, and the way back is not', (wider, narrower) => {
  const verdicts = (before: Access, after: Access) =>
    changesOf(serving({ access: before }), serving({ access: after }))
      .filter(({ kind }) => kind === 'access')
      .map(({ breaking }) => breaking);
  expect([verdicts(wider, narrower), verdicts(narrower, wider)]).toEqual([[true], [false]]);
});

const serviceOf = (specs: TestSpecs) => loadService(projectWith(specs).dir, 'specs').service;

const specs = taskflow();
const base = serviceOf(specs);

function edited(file: 'api' | 'effects', search: string, replacement: string) {
  expect(specs[file]).toContain(search);
  const api = (specs.api as string).replace('errors: [project/archived, ', 'errors: [');
  const before = { api, effects: specs.effects as string };
  return serviceOf({ ...specs, api, [file]: before[file].replace(search, replacement) });
}

function withStandard(id: string, entry: object) {
  const others = specs.standards.filter((each: any) => each.id !== id);
  return serviceOf({ ...specs, standards: [...others, { id, ...entry }] });
}

test('a service does not differ from itself', () => {
  expect(linesOf(base, serviceOf(specs))).toEqual([]);
});

test('a change to a schema is listed once, with each route that reaches it', () => {
  const changes = changesOf(
    base,
    edited('api', 'type: boolean, default: false,', 'type: boolean, optional: true,'),
  );
  const nullable = changes.filter(({ breaking }) => breaking);
  expect(nullable).toMatchObject([
    { kind: 'field', message: 'Output Project.archived can now be null' },
  ]);
  expect(nullable[0]!.routes).toHaveLength(6);
  expect(nullable[0]!.routes).toContain('GET /api/v1/projects');
});

test('taking events away is breaking', () => {
  const live = edited('api', 'path: /tasks', 'path: /tasks\n    events: true');
  expect(linesOf(base, live)).toContain('Task now has events');
  expect(linesOf(live, base)).toContain('! Task no longer has events');
});

test.each([
  ['http_status: 409', 'http_status: 410', '! The status of project/archived was 409, is now 410'],
  [
    'http_status: 409',
    'http_status: 409\n        code: project/gone',
    '! The code of ProjectError.Archived was project/archived, is now project/gone',
  ],
  [
    'open: { type: integer }',
    'open: { type: string }',
    '! Output project/has_open_tasks details.open was integer, is now string',
  ],
])('errors: %s to %j', (search, replacement, line) => {
  expect(linesOf(base, edited('effects', search, replacement))[0]).toBe(line);
});

test.each<[string, object, string]>([
  ['cors', { enabled: false }, '! The standard cors was removed'],
  ['compression', { enabled: false }, 'The standard compression was removed'],
  ['response_format', { applies_to: { exclude: ['me'] } }, '! response_format no longer applies'],
  [
    'response_format',
    { applies_to: { exclude: ['/legacy/*'] } },
    '! response_format now excludes /legacy/*',
  ],
  [
    'request_id',
    { config: { header: 'X-Trace' } },
    '! request_id: header was "X-Request-ID", is now "X-Trace"',
  ],
  ['auth', { config: { issuer: 'us' } }, '! auth: issuer was unset, is now "us"'],
  ['auth', { config: { access_ttl_s: 60 } }, 'auth: access_ttl_s was 900, is now 60'],
  ['auth', { config: { subject_claim: 'oid' } }, '! auth: subject_claim was "sub", is now "oid"'],
  [
    'auth',
    { config: { scope_claims: ['scp'] } },
    '! auth: scope_claims was ["scope","scp","roles"], is now ["scp"]',
  ],
  [
    'auth',
    { config: { scope_claims: '${S:-scope,scp,roles,groups}' } },
    'auth: scope_claims was ["scope","scp","roles"], is now "${S:-scope,scp,roles,groups}"',
  ],
  ['auth', { config: { issuer: '${ISSUER}' } }, '! auth: issuer was unset, is now "${ISSUER}"'],
  ['timeout', { config: { default_ms: '${MS}' } }, 'timeout: default_ms was 5000, is now "${MS}"'],
  [
    'validation',
    { config: { max_body_bytes: '${MAX:-1048576}' } },
    'validation: max_body_bytes was 1048576, is now "${MAX:-1048576}"',
  ],
  [
    'validation',
    { config: { max_body_bytes: '${MAX}' } },
    '! validation: max_body_bytes was 1048576, is now "${MAX}"',
  ],
  [
    'validation',
    { config: { max_body_bytes: 2048 } },
    '! validation: max_body_bytes was 1048576, is now 2048',
  ],
])('standards: %s with %j', (id, entry, line) => {
  expect(linesOf(base, withStandard(id, entry))).toEqual([line]);
});

test('another scheme is breaking, and the same variable is no change', () => {
  const changed = () => withStandard('auth', { config: { scheme: 'Token', issuer: '${ISSUER}' } });
  expect(linesOf(base, changed())).toContain('! auth: scheme was "Bearer", is now "Token"');
  expect(linesOf(changed(), changed())).toEqual([]);
});
