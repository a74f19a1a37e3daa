import { expect, it, onTestFinished } from 'vitest';
import type { Answer } from '../../support/http.js';
import { start, type RunningService } from '../../support/service.js';
import { buildClubs, register } from './support.js';

async function serve(standards: object[], variables = {}) {
  const service = await start(await buildClubs(standards), variables);
  onTestFinished(async () => void (await service.stop()));
  return service;
}

async function logIn(service: RunningService) {
  const { credentials } = await register(service);
  return service.call('POST', '/api/auth/login', { json: credentials });
}

/** What a page sends after this answer: its cookies, and the CSRF token that it can read. */
function browserAfter({ headers }: Answer) {
  const cookie = headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; ');
  return { cookie, 'x-csrf-token': /csrf_token=([^;]*)/.exec(cookie)![1]! };
}

it('keeps a whole session in cookies', async () => {
  const auth = { id: 'auth', config: { transport: ['cookie'] } };
  const service = await serve([auth], { NODE_ENV: 'production' });
  const post = (path: string, headers: Record<string, string>, json?: object) =>
    service.call('POST', `/api${path}`, { headers, json });

  const login = await logIn(service);
  expect(login.data).toEqual({ expires_in: 900 });
  expect(
    login.headers
      .getSetCookie()
      .map((line) => line.replace(/=[^;]*/, '').replace(/; Expires=[^;]*/, '')),
  ).toEqual([
    'access_token; Max-Age=900; Path=/; HttpOnly; Secure; SameSite=Lax',
    'refresh_token; Max-Age=2592000; Path=/api/auth; HttpOnly; Secure; SameSite=Lax',
    'csrf_token; Max-Age=2592000; Path=/; Secure; SameSite=Lax',
  ]);
  const page = browserAfter(login);
  const crossSite = { cookie: page.cookie };
  expect((await service.call('GET', '/api/auth/me', { headers: crossSite })).status).toBe(200);
  for (const path of ['/clubs', '/auth/refresh', '/auth/logout']) {
    expect([path, (await post(path, crossSite)).code]).toEqual([path, 'auth/csrf']);
  }
  expect((await post('/clubs', page, { name: 'Chess' })).status).toBe(201);

  expect((await post('/auth/refresh', {})).code).toBe('auth/missing_token');
  const lapsed = { ...page, cookie: page.cookie.replace(/access_token=[^;]*; /, '') };
  const refreshed = await post('/auth/refresh', lapsed);
  expect(refreshed.data).toEqual({ expires_in: 900 });
  const renewed = browserAfter(refreshed);
  const logout = await post('/auth/logout', renewed);
  expect([logout.status, browserAfter(logout).cookie]).toEqual([
    204,
    'access_token=; refresh_token=; csrf_token=',
  ]);
  expect((await post('/auth/refresh', renewed)).code).toBe('auth/invalid_token');

  const { components } = (await service.call('GET', '/openapi.json')).body;
  expect(components.securitySchemes).toEqual({
    cookieAuth: expect.objectContaining({ in: 'cookie' }),
  });
});

it('serves cookie and bearer clients side by side, with tokens that it signs by ES256', async () => {
  const config = {
    transport: ['cookie', 'bearer'],
    algorithms: ['ES256'],
    issuer: 'clubs',
    audience: 'web',
  };
  const service = await serve([{ id: 'auth', config }]);
  const { data: tokens } = await logIn(service);
  expect(JSON.parse(atob(tokens.access_token.split('.')[0])).alg).toBe('ES256');
  const created = await service.call('POST', '/api/clubs', {
    token: tokens.access_token,
    json: { name: 'Go' },
  });
  expect(created.status).toBe(201);

  const json = { refresh_token: tokens.refresh_token };
  const byBody = await service.call('POST', '/api/auth/refresh', { json });
  expect(byBody.data).toHaveProperty('refresh_token');
  const byCookie = await service.call('POST', '/api/auth/refresh', {
    headers: browserAfter(byBody),
  });
  expect(byCookie.data).toEqual({ expires_in: 900 });
});
