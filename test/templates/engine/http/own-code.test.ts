// Raw bodies, request headers and src/custom/lifecycle.ts.
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { builtProject } from '../../../support/build.js';
import { launch, start, type RunningService } from '../../../support/service.js';
import { typeErrors } from '../../../support/type-errors.js';
import { User } from '../../../support/users.js';

const api = `
resources:
  Note: { fields: { text: { type: string } } }
operations:
  signed:
    route: POST /signed
    raw_body: true
    headers: { X-Signature: { type: string }, X-Attempt: { type: integer, default: 1 } }
    body: { id: { type: string } }
    output: { seen: {} }
  anything: { route: POST /anything, raw_body: true, output: { seen: {} } }
  crash: { route: POST /crash }
jobs:
  slow: {}
`;

const head = "import { ok, type CustomOperation } from '../../domain/index.js';";
const custom = {
  'operations/signed.ts': `${head}
export const signed: CustomOperation<'signed'> = async (_env, { headers, body, rawBody }) =>
  ok({ seen: [headers, body.id, rawBody.toString()] });`,
  'operations/anything.ts': `${head}
export const anything: CustomOperation<'anything'> = async (_env, { rawBody }) =>
  ok({ seen: rawBody.toString('latin1') });`,
  'operations/crash.ts': `import type { CustomOperation } from '../../domain/index.js';
export const crash: CustomOperation<'crash'> = () => Promise.reject(new Error('the cause'));`,
  'jobs/slow.ts': `import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from '../../domain/index.js';
export const slow: Job<'slow'> = (env) => sleep(300).then(() => env.logger.info({ step: 'job' }, 'step'));`,
  'routes.ts': `import express, { Router, type Express, type RequestHandler } from 'express';
import { rawBodyOf } from '../api/http/raw-body.js';
import type { Env } from '../domain/index.js';

const show: RequestHandler = (req, res) => {
  res.json({ seen: Buffer.isBuffer(req.body) ? req.body.toString() : req.body });
};

export function registerRoutes(app: Express, env: Env): void {
  app.post('/both', (req, res) => {
    res.json({ seen: [req.body, rawBodyOf(req).toString()] });
  });
  app.post('/raw', express.raw({ type: '*/*', limit: 5000 }), show);
  app.put('/raw', show);
  app.post('/octets', express.raw(), show);
  app.use('/inner', Router().use(express.raw({ type: 'application/json' })).post('/raw', show));
  app.use('/api/v1/signed', express.raw({ type: 'application/json' }));
  app.post('/enqueue', async (_req, res) => {
    await env.enqueue('slow', {});
    res.sendStatus(502);
  });
}`,
  'lifecycle.ts': `import { setTimeout as sleep } from 'node:timers/promises';
import type { Lifecycle } from '../domain/index.js';

export const onStart: Lifecycle['onStart'] = async (env) => {
  if (process.env.FAIL) throw new Error('no mail server');
  await env.store.note.insert({ text: 'seeded' });
  if (process.env.ENQUEUE) await env.enqueue('slow', {}).then(() => sleep(600));
  env.logger.info({ step: 'start' }, 'step');
};
export const onStop: Lifecycle['onStop'] = async (env) => {
  env.logger.info({ step: 'stop', notes: await env.store.note.count() }, 'step');
};
export const onError: Lifecycle['onError'] = (env, { error, status, req }) => {
  env.logger.info({ cause: String(error), status, at: req.path }, 'reported');
  throw new Error('the tracker is down');
};
export const beforeStandards: Lifecycle['beforeStandards'] = [
  (req, _res, next) => {
    req.headers.authorization ??= req.get('X-Legacy');
    req.url = req.url.replace('/old/', '/api/v1/');
    next(req.path === '/early' ? new Error('too early') : undefined);
  },
];`,
};

let dir: string;
let service: RunningService;
let token: string;
beforeAll(async () => {
  const validation = { id: 'validation', config: { max_body_bytes: 1000 } };
  dir = (await builtProject({ standards: ['logging', 'auth', validation], api, custom })).service();
  service = await start(dir);
  token = User.issued(service).token!;
});
afterAll(() => service.stop());

const JSON_TYPE = { 'content-type': 'application/json' };
const SPACED = '{ "id" :"é",\n"more": 1.0 }';
async function seen(route: string, body?: string | Buffer, headers: object = JSON_TYPE) {
  const [method, path] = route.split(' ') as [string, string];
  const response = await service.call(method, path, { token, body, headers: { ...headers } });
  return response.status === 200 ? response.data.seen : response.status;
}

it('has types that fit the code', () => expect(typeErrors([dir])).toEqual([]));

describe('an operation', () => {
  it('gets its headers, and the bytes of its JSON', async () => {
    const headers = { ...JSON_TYPE, 'x-signature': 'abc' };
    const expected = [{ 'X-Signature': 'abc', 'X-Attempt': 1 }, 'é', SPACED];
    expect(await seen('POST /api/v1/signed', SPACED, headers)).toEqual(expected);
    const zipped = { ...headers, 'content-encoding': 'gzip' };
    expect(await seen('POST /api/v1/signed', gzipSync(SPACED), zipped)).toEqual(expected);
    expect(await seen('POST /api/v1/signed', SPACED)).toBe(422);
    expect(await seen('POST /api/v1/signed', SPACED, { ...headers, 'x-attempt': 'a' })).toBe(422);
    expect(
      await seen('POST /api/v1/signed', 'id=1', { ...headers, 'content-type': 'text/plain' }),
    ).toBe(415);
  });

  it('without fields gets any bytes, up to the limit', async () => {
    expect(await seen('POST /api/v1/anything', Buffer.from([0x7b, 0xff]))).toBe('{\xff');
    expect(await seen('POST /api/v1/anything', 'a=1', {})).toBe('a=1');
    expect(await seen('POST /api/v1/anything')).toBe('');
    expect(await seen('POST /api/v1/anything', 'x'.repeat(1001))).toBe(413);
  });
});

it.each([
  ['POST /both', SPACED, [{ id: 'é', more: 1 }, SPACED]],
  ['POST /raw', SPACED, SPACED],
  ['POST /raw', '{'.repeat(5000), '{'.repeat(5000)],
  ['POST /raw', '{'.repeat(5001), 413],
  ['POST /inner/raw', '{', '{'],
  ['PUT /raw', SPACED, { id: 'é', more: 1 }],
  ['PUT /raw', '{', 400],
  ['POST /octets', SPACED, { id: 'é', more: 1 }],
])('the hand-written %s reads its body as it asks (%#)', async (route, body, expected) => {
  expect(await seen(route, body)).toEqual(expected);
});

describe('the lifecycle', () => {
  it('runs middleware ahead of auth and of routing', async () => {
    const headers = { 'x-legacy': `Bearer ${token}` };
    expect((await service.call('GET', '/old/notes', { headers })).status).toBe(200);
    expect((await service.call('GET', '/old/notes')).status).toBe(401);
  });

  it('reports each 5xx once with its cause, and survives a reporter that fails', async () => {
    const paths = ['/api/v1/crash', '/missing', '/enqueue', '/early'];
    const responses = [];
    for (const path of paths) responses.push(await service.call('POST', path, { token }));
    expect(responses.map(({ status }) => status)).toEqual([500, 404, 502, 500]);
    const reported = () => service.logLines().filter(({ msg }) => msg === 'reported');
    await vi.waitFor(() => expect(reported()).toHaveLength(3));
    expect(reported()).toMatchObject([
      { cause: 'Error: the cause', status: 500, request_id: responses[0]!.body.meta.request_id },
      { cause: 'Error: A route sent 502', status: 502 },
      { cause: 'Error: too early', at: '/early' },
    ]);
  });

  it('starts before the first job, and stops after the last with the database open', async () => {
    const own = await start(dir, { ENQUEUE: '1' });
    expect(await own.stop()).toBe(0);
    expect(own.logLines().filter(({ msg }) => msg === 'step')).toMatchObject([
      { step: 'start' },
      { step: 'job' },
      { step: 'stop', notes: 1 },
    ]);
  });

  it('fails the start if onStart throws', async () => {
    const failing = launch(dir, { FAIL: '1' });
    expect(await failing.exited).toBe(1);
    expect(failing.output).toContain('Cannot start: onStart failed: no mail server');
  });
});
