import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { build } from '../../../src/index.js';
import { projectWith } from '../../support/build.js';
import type { Project } from '../../support/project.js';
import { start, transpile, type RunningService } from '../../support/service.js';
import { clientOf, clientTypeErrors, EXACTLY } from './support.js';

const text = { type: 'string' };
const list = { type: 'array', items: text };
const file = { type: 'string', format: 'binary' };
const point = { type: 'object', properties: { x: { type: 'integer' }, y: text } };
const object = (properties: object) => ({ type: 'object', properties });
const content = (type: string, schema: object, more = {}) => ({
  content: { [type]: { schema, ...more } },
});
const described = (more = {}) => ({ description: 'A response', ...more });
const echoed = { 200: described(content('application/json', {})) };

/** Each parameter with a value that must arrive as it was given. */
const LIST = ['a,b&c', 'é=;/?'];
const POINT = { x: 1, y: 'a,b=&' };
const PARAMETERS: [section: string, declared: any, value: unknown][] = [
  ['params', { in: 'path', schema: list }, LIST],
  ['params', { in: 'path', schema: point, explode: true }, POINT],
  ['params', { in: 'path', schema: list, style: 'label', explode: true }, LIST],
  ['params', { in: 'path', schema: list, style: 'matrix', explode: true }, LIST],
  ['params', { in: 'path', schema: point, style: 'matrix' }, POINT],
  ['query', { in: 'query', schema: text }, 'a+b c%20#'],
  ['query', { in: 'query', schema: list }, LIST],
  ['query', { in: 'query', schema: list, explode: false }, LIST],
  ['query', { in: 'query', schema: list, style: 'spaceDelimited' }, LIST],
  ['query', { in: 'query', schema: list, style: 'pipeDelimited' }, LIST],
  ['query', { in: 'query', schema: point }, POINT],
  ['query', { in: 'query', schema: point, explode: false }, POINT],
  [
    'query',
    {
      in: 'query',
      schema: object({ at: { type: 'array', items: point }, list }),
      style: 'deepObject',
    },
    { at: [POINT], list: LIST },
  ],
  ['query', { in: 'query', ...content('application/json', point) }, POINT],
  ['headers', { in: 'header', schema: { type: 'array', items: { type: 'integer' } } }, [1, 2]],
  ['headers', { in: 'header', schema: point, explode: true }, { x: 1, y: 'b' }],
  ['cookies', { in: 'cookie', schema: text }, 'a; b=é'],
];

const BODY_TYPES = ['application/json', 'application/x-www-form-urlencoded', 'multipart/form-data'];
const instant = { type: 'string', format: 'date-time' };
const day = { type: 'string', format: 'date' };
const times = object({ at: instant, days: { type: 'array', items: day } });

const form = { name: text, tags: list, at: point, piped: list };
const encoding = { piped: { style: 'pipeDelimited' } };
const document = {
  openapi: '3.1.0',
  info: { title: 'Odd */ things', version: '1' },
  security: [],
  paths: {
    '/styles/{p0}/{p1}/{p2}/{p3}/{p4}': {
      get: {
        operationId: 'echo-styles',
        parameters: PARAMETERS.map(([, declared], index) => ({
          name: `p${index}`,
          required: declared.in === 'path',
          ...declared,
        })),
        responses: echoed,
      },
    },
    '/forms': {
      post: {
        operationId: 'echo-form',
        requestBody: {
          required: true,
          content: {
            'application/x-www-form-urlencoded': { schema: object(form), encoding },
            'multipart/form-data': { schema: { $ref: '#/components/schemas/Blob' }, encoding },
          },
        },
        responses: echoed,
      },
    },
    '/times/{at}': {
      post: {
        operationId: 'echo-times',
        parameters: [
          { name: 'at', in: 'path', required: true, schema: instant },
          ...['query', 'header', 'cookie'].map((where) => ({
            name: 'at',
            in: where,
            schema: instant,
          })),
          { name: 'day', in: 'query', schema: day },
          { name: 'tags', in: 'query', schema: list },
          { name: 'range', in: 'query', schema: times, style: 'deepObject' },
        ],
        requestBody: {
          content: Object.fromEntries(BODY_TYPES.map((type) => [type, { schema: times }])),
        },
        responses: echoed,
      },
    },
    '/images': {
      put: {
        operationId: 'delete',
        requestBody: { required: true, ...content('image/*', file) },
        responses: { 200: described(content('image/png', file)) },
      },
    },
    '/reports/{kind}': {
      get: {
        operationId: 'report',
        parameters: [{ name: 'kind', in: 'path', required: true, schema: text }],
        responses: {
          200: described(content('text/csv', text)),
          202: described(content('application/json', { $ref: '#/components/schemas/Client' })),
          204: described(),
          303: described({ headers: { Location: { schema: text } } }),
        },
      },
    },
  },
  components: {
    schemas: { Blob: object({ ...form, files: { type: 'array', items: file } }), Client: point },
  },
};

const operation = (name: string, body: string) =>
  `export const ${name} = async (_env: unknown, input: any) => ({ ok: true, value: ${body} });`;

let project: Project;
let service: RunningService;
let api: any;

beforeAll(async () => {
  project = projectWith({
    standards: ['validation'],
    custom: {
      'operations/echo-styles.ts': operation('echoStyles', 'input'),
      'operations/echo-form.ts': operation(
        'echoForm',
        `{ ...input.body, files: input.body.files?.map((each: File) => [each.name, each.size]) }`,
      ),
      'operations/echo-times.ts': operation('echoTimes', 'input'),
      'operations/delete.ts': operation('delete_', 'input.body'),
      'operations/report.ts': operation(
        'report',
        `{
        ready: { status: 200, body: 'a,é' },
        queued: { status: 202, body: { x: 1 } },
        empty: { status: 204 },
        moved: { status: 303, headers: { Location: '/reports/ready' } },
      }[input.params.kind as string]`,
      ),
    },
  });
  project.write('specs/openapi.json', JSON.stringify(document));
  await build({ cwd: project.dir });
  await transpile(project.service());
  service = await start(project.service());
  api = (await clientOf(project)).createClient({ baseUrl: service.origin });
});

afterAll(() => service?.stop());

test('a value in each style arrives as it was given', async () => {
  const input: any = {};
  PARAMETERS.forEach(([section, , value], index) => ((input[section] ??= {})[`p${index}`] = value));
  const { data, error } = await api.echoStyles(input);
  expect(error ?? data).toEqual(input);
});

test('so do the fields and files of a form', async () => {
  const body = { name: 'a+b &é', tags: LIST, at: POINT, piped: LIST };
  const encoded = await api.echoForm({ body, contentType: 'application/x-www-form-urlencoded' });
  expect(encoded.error ?? encoded.data).toEqual(body);
  const multipart = await api.echoForm({ body: { ...body, files: [new File(['abc'], 'a.txt')] } });
  expect(multipart.error ?? multipart.data).toEqual({ ...body, files: [['a.txt', 3]] });
});

test.each(BODY_TYPES)('a Date goes as ISO text in each place, and in %s', async (contentType) => {
  const inputOf = (at: unknown, day: unknown) => ({
    params: { at },
    headers: { at },
    cookies: { at },
    query: { at, day, range: { at, days: [day] } },
    body: { at, days: [day, day] },
  });
  const at = '2031-03-01T23:30:00.000Z';
  const { data, error } = await api.echoTimes({
    ...inputOf(new Date(at), new Date(at)),
    contentType,
  });
  expect(error ?? data).toMatchObject(inputOf(at, '2031-03-01'));
});

test.each(['Asia/Tokyo', 'America/Lima'])('a day stays that day in %s', async (zone) => {
  vi.stubEnv('TZ', zone);
  const days = [new Date(2031, 2, 1), new Date('2031-03-01')];
  const { data } = await api.echoTimes({ params: { at: new Date() }, body: { days } });
  expect(data.body.days).toEqual(['2031-03-01', '2031-03-01']);
});

test.each([
  [{ tags: new Set(['a', 'b']) }, ['a', 'b']],
  [{ tags: new URL('https://example.invalid/') }, ['https://example.invalid/']],
  [new Map([['tags', 'a']]), ['a']],
  [new URLSearchParams('tags=a&tags=b'), ['a', 'b']],
])('other built-in objects are not lost (%#)', async (query, tags) => {
  expect((await api.echoTimes({ params: { at: new Date() }, query })).data.query).toEqual({ tags });
});

test.each([
  [{ query: { day: new Date('never') } }, 'query.day cannot be Invalid Date'],
  [{ body: { at: NaN } }, 'body.at cannot be NaN'],
  [{ body: { at: new Blob([]) } }, 'can only be sent as a body'],
  [{ query: { tags: new Blob([]) } }, 'can only be sent as a body'],
])('a value that cannot be written throws (%#)', async (input, message) => {
  await expect(api.echoTimes({ params: { at: new Date() }, ...input })).rejects.toThrow(message);
});

test('bytes go there and back', async () => {
  const bytes = new Uint8Array([0, 255, 128, 13, 10]);
  for (const input of [
    { body: new Blob([bytes], { type: 'image/png' }) },
    { body: bytes, contentType: 'image/png' },
  ]) {
    const { data } = await api.delete_(input);
    expect(new Uint8Array(await data.arrayBuffer())).toEqual(bytes);
  }
});

test.each([
  ['ready', 200, 'a,é'],
  ['queued', 202, { x: 1 }],
  ['empty', 204, undefined],
  ['moved', 303, undefined],
])('each status has its own data: %s', async (kind, status, data) => {
  expect(await api.report({ params: { kind } })).toMatchObject({ ok: true, status, data });
});

test('the types follow the document', () => {
  const usage = `
    import { createClient, type types } from './index.js';
    ${EXACTLY}
    const api = createClient({ baseUrl: '' });
    const report = await api.report({ params: { kind: 'a' } });
    if (report.ok && report.status === 200) exactly<string>()(report.data);
    if (report.ok && report.status === 202) exactly<types.Client>()(report.data);
    exactly<Blob | undefined>()((await api.delete_({ body: new Uint8Array(1), contentType: 'image/png' })).data);
    await api.echoForm({ body: { files: [new Blob([])] } });
    // @ts-expect-error: only a multipart body has files
    await api.echoForm({ body: { files: 'text' }, contentType: 'application/x-www-form-urlencoded' });
    // @ts-expect-error: not one of its media types
    await api.echoForm({ body: {}, contentType: 'application/json' });
  `;
  expect(clientTypeErrors(project, usage)).toEqual([]);
});

test('a resource with an object takes a merge patch by an overload', async () => {
  const home = { properties: { city: text, street: text }, required: ['city'] };
  const homes = projectWith({ api: { resources: { Profile: { fields: { home } } } } });
  await build({ cwd: homes.dir });
  const usage = `
    import { createClient, type InputOf, type ProfilePatch } from './index.js';
    ${EXACTLY}
    const api = createClient({ baseUrl: '' });
    const params = { profile_id: '' };
    const contentType = 'application/merge-patch+json';
    await api.updateProfile({ params, body: { home: { street: null } }, contentType });
    // @ts-expect-error: plain JSON replaces the object, and so needs its city
    await api.updateProfile({ params, body: { home: { street: 'a' } } });
    declare const input: InputOf<'updateProfile'>;
    exactly<ProfilePatch>()(input.body);
  `;
  expect(clientTypeErrors(homes, usage)).toEqual([]);
});

test('the client of a service with no operations compiles', async () => {
  const empty = projectWith({});
  await build({ cwd: empty.dir });
  expect(clientTypeErrors(empty, 'export {};')).toEqual([]);
});
