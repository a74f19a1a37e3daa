import { Counter, register } from 'prom-client';
import { describe, expect, it, onTestFinished } from 'vitest';
import { EXPRESS_VERSIONS, serveApp } from './support.js';

const standards = [{ id: 'metrics' }, { id: 'auth', applies_to: { include: ['/private'] } }];

describe.each(EXPRESS_VERSIONS)('metrics on Express %i', (_version, express) => {
  it('counts by route template and errors by code, with no label from a raw path', async () => {
    const app = await serveApp(standards, {
      express,
      routes(app, { json }) {
        const posts = express.Router();
        posts.get('/:slug', json()).post(
          '/',
          json(() => Promise.reject(new Error('broken'))),
        );
        app.use('/users/:user/posts', posts);
      },
    });
    for (const path of ['/users/1/posts/a', '/USERS/2/posts/b/', '/x', '/y', '/private'])
      await app.get(path);
    await app.post('/users/3/posts');

    await app.get('/metrics');
    const { text, headers } = await app.get('/metrics');
    expect(headers.get('content-type')).toContain('text/plain; version=0.0.4');
    expect(text.split('\n').filter((line) => /^http_(requests|errors)_/.test(line))).toEqual([
      'http_requests_total{method="GET",route="/users/:id/posts/:slug",status="200"} 2',
      'http_requests_total{method="GET",route="unmatched",status="404"} 2',
      'http_requests_total{method="GET",route="unmatched",status="401"} 1',
      'http_requests_total{method="POST",route="/users/:id/posts",status="500"} 1',
      'http_requests_in_flight 0',
      'http_errors_total{code="route/not_found",route="unmatched"} 2',
      'http_errors_total{code="auth/missing_token",route="unmatched"} 1',
      'http_errors_total{code="internal/error",route="/users/:id/posts"} 1',
    ]);
    expect(text).toMatch(/^http_request_duration_seconds_bucket\{le="\+Inf",.*:slug.*\} 2$/m);
    expect(text).toMatch(/^process_resident_memory_bytes \d+$/m);
  });
});

it("serves the app's own metrics too", async () => {
  onTestFinished(() => register.clear());
  new Counter({ name: 'orders_total', help: 'Orders.' }).inc(3);
  expect((await (await serveApp(standards)).get('/metrics')).text).toContain('\norders_total 3\n');
});

it('labels a probe by its path even if no route responds, since the alert rules go by that', async () => {
  const app = await serveApp(standards, {
    routes: (app) => app.use('/readyz', (_req, res) => void res.status(503).end()),
  });
  for (const path of ['/readyz', '/livez']) await app.get(path);
  const { text } = await app.get('/metrics');
  expect(text.split('\n').filter((line) => line.startsWith('http_requests_total'))).toEqual([
    'http_requests_total{method="GET",route="/readyz",status="503"} 1',
    'http_requests_total{method="GET",route="unmatched",status="404"} 1',
  ]);
});
