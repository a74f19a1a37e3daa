import { expect, it, onTestFinished } from 'vitest';
import type { TestResponse } from '../../../support/http.js';
import { start, type RunningService } from '../../../support/service.js';
import { buildClubs, register } from './support.js';

async function serve(standards: object[], variables = {}) {
  const service = await start(await buildClubs(standards), variables);
  onTestFinished(async () => void (await service.stop()));
  return service;
}

async function logIn(service: RunningService, headers = {}) {
  const { credentials } = await register(service);
  return service.call('POST', '/api/auth/login', { json: credentials, headers });
}

/** What a page sends after this response: its cookies, and the CSRF token that it can read. */
function browserAfter({ headers }: TestResponse) {
  const cookie = headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; ');
  return { cookie, 'x-csrf-token': /csrf_token=([^;]*)/.exec(cookie)![1]! };
}

it('keeps a whole session in cookies', async () => {
  const auth = { id: 'auth', config: { transport: ['cookie'] } };
  const service = await serve([auth], { NODE_ENV: 'production', TRUST_PROXY: '1' });
  const post = (path: string, headers: Record<string, string>, json?: object) =>
    service.call('POST', `/api${path}`, { headers, json });

  const login = await logIn(service);
  expect(login.data).toEqual({ expires_in: 900 });
  expect(login.headers.get('cache-control')).toBe('no-store');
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
  expect(refreshed.headers.get('cache-control')).toBe('no-store');
  const renewed = browserAfter(refreshed);
  const logout = await post('/auth/logout', renewed);
  expect([logout.status, browserAfter(logout).cookie]).toEqual([
    204,
    'access_token=; refresh_token=; csrf_token=',
  ]);
  expect((await post('/auth/refresh', renewed)).code).toBe('auth/invalid_token');

  const proxy = { 'x-forwarded-prefix': '/shop' };
  const pathsIn = ({ headers }: TestResponse) =>
    headers.getSetCookie().map((line) => /Path=([^;]*)/.exec(line)![1]);
  const proxied = await logIn(service, proxy);
  expect(pathsIn(proxied)).toEqual(['/shop', '/shop/api/auth', '/shop']);
  const behind = { ...browserAfter(proxied), ...proxy };
  const me = await service.call('GET', '/api/auth/me', { headers: behind });
  expect(me.headers.get('x-csrf-token')).toBe(behind['x-csrf-token']);
  expect(pathsIn(await post('/auth/logout', behind))).toEqual(pathsIn(proxied));

  const { components } = (await service.call('GET', '/openapi.json')).body;
  expect(components.securitySchemes).toEqual({
    cookieAuth: expect.objectContaining({ in: 'cookie' }),
  });
});

it('serves cookie and bearer clients side by side, with tokens in the form that it is told', async () => {
  const config = {
    transport: ['cookie', 'bearer'],
    algorithms: ['ES256'],
    issuer: 'clubs',
    audience: 'web',
    audience_claim: 'client_id',
    subject_claim: 'user.id',
    scheme: 'Token',
  };
  const service = await serve([{ id: 'auth', config }]);
  const login = await logIn(service, { 'x-forwarded-prefix': '/untrusted' });
  expect(login.headers.get('set-cookie')).not.toContain('untrusted');
  const { data: tokens } = login;
  expect(tokens.token_type).toBe('Token');
  expect(JSON.parse(atob(tokens.access_token.split('.')[0])).alg).toBe('ES256');
  const created = await service.call('POST', '/api/clubs', {
    headers: { authorization: `Token ${tokens.access_token}` },
    json: { name: 'Go' },
  });
  expect(created.status).toBe(201);
  const wrong = await service.call('POST', '/api/auth/refresh', { json: { refresh_token: 'x' } });
  expect(wrong.headers.get('www-authenticate')).toBe('Token error="invalid_token"');
  const { components } = (await service.call('GET', '/openapi.json')).body;
  expect(components.securitySchemes.tokenAuth).toMatchObject({ name: 'Authorization' });
  expect(components.securitySchemes).not.toHaveProperty('bearerAuth');

  const json = { refresh_token: tokens.refresh_token };
  const byBody = await service.call('POST', '/api/auth/refresh', { json });
  expect(byBody.data).toHaveProperty('refresh_token');
  const byCookie = await service.call('POST', '/api/auth/refresh', {
    headers: browserAfter(byBody),
  });
  expect(byCookie.data).toEqual({ expires_in: 900 });
});
