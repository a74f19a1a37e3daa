import { once } from 'node:events';
import net from 'node:net';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { build, check } from '../../src/index.js';
import { versionFiles } from '../../src/pipeline/version-files.js';
import { diagnosticsOf } from '../../src/verify/findings.js';
import { runExperiments } from '../../src/verify/services.js';
import { HttpServer } from '../../templates/service/src/engine/http/http-server.js';
import { Platform } from '../../templates/service/src/engine/runtime/platform.js';
import { problem } from '../../templates/service/src/middleware/error-handler/problem.js';
import { withServerErrors } from '../../templates/service/src/middleware/error-handler/server-errors.js';
import { projectWith, SERVICE } from '../support/build.js';
import { call, type TestResponse } from '../support/http.js';
import { start, transpile, type RunningService } from '../support/service.js';
import { typeErrors } from '../support/type-errors.js';
import { runSuite } from '../verify/support.js';
import { clientOf, clientTypeErrors, EXACTLY } from './client/support.js';
import { listen, tokenOf } from './middleware/apps/support.js';

const api = `
resources:
  Part:
    batch: true
    events: true
    fields: { code: { type: string, unique: true } }
`;

const PARTS = '/api/v1/parts';

const custom = {
  'routes.ts': `import type { Express } from 'express';
export function registerRoutes(app: Express, _env: unknown): void {
  app.get('/sent', (_req, res) => void res.status(409).json({ message: 'Taken' }));
  app.get('/slow', () => undefined);
  app.get('/teapot', (_req, _res, next) => next({ status: 418 }));
}
`,
  'hooks/part.ts': `import { err, forbidden } from '../../domain/index.js';
import type { PartHooks } from '../../domain/resources.js';
export const hooks: PartHooks = {
  beforeCreate: (_env, { values }) => (values.code === 'banned' ? err(forbidden()) : undefined),
};
`,
};

const FORMATTER = `import type { ErrorInfo } from 'stdgen/standard';

export const schema = {
  contentMediaType: 'application/vnd.acme+json',
  type: 'object',
  properties: { fault: { type: 'string' }, trace: { type: 'string' } },
  required: ['fault', 'trace'],
  additionalProperties: false,
};

export default function format({ status, code, requestId }: ErrorInfo): object {
  if (status === 418) throw new Error('no tea');
  return { fault: code.toUpperCase(), trace: requestId };
}
`;

const CASES = [
  {
    format: 'problem',
    wrap: 'runtime',
    mediaType: 'application/problem+json',
    bodyFor: (code: string, id: unknown) => ({ type: 'about:blank', code, request_id: id }),
    clientError: { details: [{ field: 'code' }] },
    usage: 'exactly<FieldProblem[]>()(error.details);',
  },
  {
    format: './errors.ts',
    wrap: 'none',
    mediaType: 'application/vnd.acme+json',
    bodyFor: (code: string, id: unknown) => ({ fault: code.toUpperCase(), trace: id }),
    clientError: { body: { fault: 'VALIDATION/FAILED' } },
    usage: 'exactly<string>()(error.body.fault);',
  },
];

describe.each(CASES)(
  '$format with wrap: $wrap',
  ({ format, wrap, mediaType, bodyFor, ...rest }) => {
    const project = projectWith({
      api,
      custom,
      standards: [
        { id: 'error_handler', config: { format } },
        { id: 'response_format', config: { wrap } },
        { id: 'validation', config: { max_body_bytes: 20_000 } },
        { id: 'timeout', config: { default_ms: 1500 }, applies_to: { include: ['/slow'] } },
        'auth',
        'idempotency',
      ],
    });
    project.write('specs/errors.ts', FORMATTER);
    const token = tokenOf();
    let service: RunningService;
    beforeAll(async () => {
      await build({ cwd: project.dir });
      await transpile(project.service());
      service = await start(project.service());
    });
    afterAll(() => service.stop());

    const dataOf = ({ body }: TestResponse) => (wrap === 'none' ? body : body.data);
    const expectError = (response: TestResponse, status: number, code: string): void => {
      expect(response.status, code).toBe(status);
      expect(response.headers.get('content-type')).toContain(mediaType);
      expect(response.body).toMatchObject(bodyFor(code, response.headers.get('x-request-id')));
    };

    test('compiles, passes check, and has no send edited', async () => {
      expect(typeErrors([project.service()])).toEqual([]);
      expect(await check({ cwd: project.dir })).toMatchObject({ ok: true });
      expect(Object.values(project.contents(`${SERVICE}/src`)).join()).not.toContain(
        'RESPONSE_WRAP',
      );
    });

    test('every layer sends the format', async () => {
      const get = (path: string) => service.call('GET', path, { token });
      const post = (json: object) => service.call('POST', PARTS, { token, json });
      const malformed = { token, body: '{', headers: { 'content-type': 'application/json' } };
      expectError(await service.call('GET', PARTS), 401, 'auth/missing_token');
      expectError(await service.call('POST', PARTS, malformed), 400, 'request/malformed');
      expectError(await service.call('PUT', PARTS, { token }), 405, 'route/method_not_allowed');
      expectError(await get('/nowhere'), 404, 'route/not_found');
      expectError(await get('/slow'), 504, 'service/timeout');
      expectError(await post({}), 422, 'validation/failed');
      expectError(await post({ code: 'banned' }), 403, 'auth/forbidden');
      expectError(await post({ code: 'x'.repeat(20_000) }), 413, 'request/too_large');
      if (wrap === 'none') expect((await get('/sent')).body).toEqual({ message: 'Taken' });
      else expectError(await get('/sent'), 409, 'resource/conflict');
      expect((await get('/HEALTH')).body).toMatchObject({ api: 'healthy' });
    });

    test('so do the items of a batch, and a replay', async () => {
      const json = { items: [{ code: 'a' }, { code: 'a' }] };
      const batch = await service.call('POST', `${PARTS}/batch`, { token, json });
      expect(dataOf(batch).results).toMatchObject([
        { status: 201, error: null },
        { status: 409, error: bodyFor('resource/conflict', batch.headers.get('x-request-id')) },
      ]);
      const again = { token, json: { code: 'a' }, headers: { 'idempotency-key': 'k' } };
      await service.call('POST', PARTS, again);
      const replayed = await service.call('POST', PARTS, again);
      expect(replayed.headers.get('idempotent-replayed')).toBe('true');
      expectError(replayed, 409, 'resource/conflict');
    });

    const upgrade = 'Host: a\r\nConnection: Upgrade\r\nUpgrade: websocket';
    test.each([
      [400, 'request/malformed', 'NOT HTTP'],
      [400, 'request/malformed', 'GET / HTTP/1.1'],
      [400, 'request/malformed', `GET /ws HTTP/1.1\r\n${upgrade}`],
      [405, 'route/method_not_allowed', `POST /ws HTTP/1.1\r\n${upgrade}`],
      [417, 'request/rejected', 'GET / HTTP/1.1\r\nHost: a\r\nExpect: tea\r\nConnection: close'],
      [431, 'request/rejected', `GET / HTTP/1.1\r\nHost: ${'a'.repeat(20_000)}`],
    ])('so does the HTTP server: %i %s, case %#', async (status, code, request) => {
      const socket = net.connect(Number(new URL(service.origin).port), '127.0.0.1');
      let text = '';
      socket.setEncoding('utf8').on('data', (chunk) => (text += chunk));
      socket.write(`${request}\r\n\r\n`);
      await once(socket, 'close');
      const [head = '', body = ''] = text.split('\r\n\r\n');
      expect(head).toContain(`HTTP/1.1 ${status} `);
      expect(head).toContain(`Content-Type: ${mediaType}`);
      expect(JSON.parse(body)).toMatchObject(bodyFor(code, /X-Request-ID: (\S+)/.exec(head)![1]));
    });

    test.runIf(format !== 'problem')('a formatter that throws leaves a response', async () => {
      const { status, body } = await service.call('GET', '/teapot', { token });
      expect([status, body.code]).toEqual([418, 'request/rejected']);
      await expect.poll(() => service.output).toMatch(/no tea.*the error formatter failed/);
    });

    test('the client reads data and typed errors', async () => {
      const client = (await clientOf(project)).createClient({ baseUrl: service.origin, token });
      expect((await client.createPart({ body: { code: 'c' } })).data).toMatchObject({ code: 'c' });
      const { error } = await client.createPart({ body: {} });
      expect(error).toMatchObject({ code: 'validation/failed', ...rest.clientError });
      const usage = `import type { ErrorOf, FieldProblem } from './index.js';
      ${EXACTLY}
      export type Used = FieldProblem;
      declare const error: ErrorOf<'createPart'>;
      if (error.code === 'validation/failed') ${rest.usage}`;
      expect(clientTypeErrors(project, usage)).toEqual([]);
    });

    test('its own tests pass', async () => {
      const { passed, failed, skipped } = await runSuite(project);
      expect({ failed, skipped }).toEqual({ failed: [], skipped: [] });
      expect(passed).toContain('Part rejects a taken code (409)');
    });

    test('verify finds it equal to the plain service', async () => {
      const { service, plain } = versionFiles(project.version());
      const version = { service, serviceDir: project.service(), plainFiles: plain };
      const results = await runExperiments(version, { seed: 1, runs: 1 });
      expect(
        diagnosticsOf(service, results, 1).filter(({ severity }) => severity === 'error'),
      ).toEqual([]);
      expect(results.requests).toBeGreaterThan(10);
    });
  },
);

test('a request that gives up waiting for the start gets the format', async () => {
  const mediaType = 'application/problem+json';
  const options = { formatter: problem, mediaType, catalogue: {}, requestIdHeader: 'X-Id' };
  const platform = new Platform({});
  await withServerErrors(async () => undefined, options)(platform);
  const origin = await listen(new HttpServer(platform).server.listen(0, '127.0.0.1'));
  const { headers, body } = await call(origin, 'GET', '/');
  expect(headers.get('retry-after')).toBe('1');
  expect(body).toMatchObject({ status: 503, code: 'service/unavailable' });
  expect((await call(origin, 'GET', '/readyz')).body).toEqual({ status: 'starting' });
});
