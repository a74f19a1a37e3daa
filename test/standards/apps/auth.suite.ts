import { describe, expect, it } from 'vitest';
import { EXPRESS_VERSIONS, inSeconds, serveApp, skipAhead, tokenOf } from './support.js';

const auth = { id: 'auth', applies_to: { exclude: ['/open/*'] } };

describe.each(EXPRESS_VERSIONS)('bearer tokens on Express %i', (_version, express) => {
  it('names the caller and their scopes, whatever the case of the scheme', async () => {
    const app = await serveApp([auth], { express });
    const token = tokenOf({ scope: 'read write', roles: ['admin', 7] });
    for (const scheme of ['Bearer ', 'bearer ', 'Bearer  ']) {
      const { data } = await app.get('/', { headers: { authorization: scheme + token } });
      expect(data).toMatchObject({ id: 'ann', scopes: ['read', 'write', 'admin'] });
    }
  });

  it('denies by default, also where no route exists', async () => {
    const app = await serveApp([auth], { express, routes: () => {} });
    for (const path of ['/nowhere', '/OPEN/page', '/open/..%2fsecret', '/healthy']) {
      const { status, code, headers } = await app.get(path);
      expect([path, status, code]).toEqual([path, 401, 'auth/missing_token']);
      expect(headers.get('www-authenticate')).toBe('Bearer');
    }
    expect((await app.get('/nowhere', { token: tokenOf() })).status).toBe(404);
  });

  it('takes a good token and ignores a bad one outside its scope', async () => {
    const app = await serveApp([auth], { express });
    expect((await app.get('/open/page', { token: tokenOf() })).data.id).toBe('ann');
    expect(await app.get('/open/page', { token: 'bad' })).toMatchObject({
      status: 200,
      data: null,
    });
  });
});

describe('token checks', () => {
  const strict = { id: 'auth', config: { issuer: 'login', audience: ['api', 'old-api'] } };
  const good = { iss: 'login', aud: ['other', 'api'] };
  const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const [header, payload, signature] = tokenOf(good).split('.');
  const claims = { ...good, sub: 'root', exp: inSeconds(60) };

  it('refuses each token that breaks a rule', async () => {
    const app = await serveApp([strict]);
    expect((await app.get('/', { token: tokenOf(good) })).status).toBe(200);
    const tokens = {
      'no exp': tokenOf({ ...good, exp: undefined }),
      'nbf ahead': tokenOf({ ...good, nbf: inSeconds(60) }),
      'no sub': tokenOf({ ...good, sub: undefined }),
      'empty sub': tokenOf({ ...good, sub: '' }),
      'numeric sub': tokenOf({ ...good, sub: 7 }),
      'no iss': tokenOf({ aud: 'api' }),
      'other iss': tokenOf({ ...good, iss: 'elsewhere' }),
      'no aud': tokenOf({ iss: 'login' }),
      'other aud': tokenOf({ ...good, aud: 'other' }),
      'other key': tokenOf(good, { key: 'k'.repeat(32) }),
      'unlisted algorithm': tokenOf(good, { algorithm: 'HS512' }),
      unsigned: `${part({ alg: 'none' })}.${part(claims)}.`,
      'no signature': `${header}.${payload}.`,
      'other claims': `${header}.${part(claims)}.${signature}`,
      'no token at all': 'a.b',
    };
    for (const [name, token] of Object.entries(tokens)) {
      const { status, code } = await app.get('/', { token });
      expect([name, status, code]).toEqual([name, 401, 'auth/invalid_token']);
    }
  });

  it('lets a remembered token expire on time', async () => {
    const app = await serveApp([auth]);
    const token = tokenOf({ exp: inSeconds(30) });
    expect((await app.get('/', { token })).status).toBe(200);
    skipAhead(30_000);
    expect((await app.get('/', { token })).code).toBe('auth/expired_token');
  });

  it.each([
    [{ JWT_SECRET: 'aws-sm://production/service/jwt-secret' }, /JWT_SECRET holds a reference/],
    [{ JWT_SECRET: 'short' }, /JWT_SECRET must have at least 32 bytes/],
    [{ JWT_SECRET: '', NODE_ENV: 'production' }, /JWT_SECRET must be set in production/],
  ])('does not start with %o', async (variables, message) => {
    await expect(serveApp([auth], { variables })).rejects.toThrow(message);
  });
});

describe('API keys', () => {
  const keys = [{ id: 'auth', config: { type: 'apikey' } }];
  const [first, second, bare] = ['a', 'b', 'c'].map((letter) => letter.repeat(20)) as string[];

  it('names the caller of each listed key', async () => {
    const API_KEYS = `billing:${first}, reports:${second}:reports:read export,${bare}`;
    const app = await serveApp(keys, { variables: { API_KEYS } });
    const withKey = (key: string) => app.get('/', { headers: { 'x-api-key': key } });
    expect((await withKey(first!)).data).toMatchObject({ id: 'billing', scopes: [] });
    expect((await app.get('/', { token: second })).data.scopes).toEqual(['reports:read', 'export']);
    expect((await withKey(bare!)).data.id).toMatch(/^key-[\da-f]{12}$/);
    expect((await withKey('billing')).code).toBe('auth/invalid_token');
    expect((await withKey('')).status).toBe(401);
    expect((await app.get()).code).toBe('auth/missing_token');
  });

  it.each(['api_key', 'Authorization'])(
    'takes the key from the header %s instead',
    async (header) => {
      const standards = [{ id: 'auth', config: { type: 'apikey', header } }];
      const app = await serveApp(standards, { variables: { API_KEYS: first! } });
      expect((await app.get('/', { headers: { [header]: first! } })).status).toBe(200);
      expect((await app.get('/', { token: first })).status).toBe(200);
      expect((await app.get('/', { headers: { 'x-api-key': first! } })).status).toBe(401);
    },
  );

  it.each([
    [{ API_KEYS: `a:${first},b:hunter2` }, /^Entry 2 of API_KEYS has a key of fewer than 16/],
    [{ API_KEYS: `a:${first},b:${first}` }, /^Entry 2 of API_KEYS repeats a key/],
    [{ API_KEYS: 'file:///run/secrets/api-keys' }, /API_KEYS holds a reference/],
    [{ NODE_ENV: 'production' }, /API_KEYS must be set in production/],
  ])('does not start with %o', async (variables, message) => {
    await expect(serveApp(keys, { variables })).rejects.toThrow(message);
  });
});

describe("an outside issuer's cookie", () => {
  it('needs the CSRF token of that very cookie for a write', async () => {
    const app = await serveApp([{ id: 'auth', config: { transport: ['cookie'] } }]);
    const cookie = `access_token=${tokenOf()}`;
    const csrfOf = async (cookie: string) =>
      (await app.get('/', { headers: { cookie } })).headers.get('x-csrf-token')!;
    const planted = await csrfOf(`access_token=${tokenOf({ sub: 'bob' })}`);

    expect((await app.post('/', { headers: { cookie } })).code).toBe('auth/csrf');
    const forged = { cookie: `${cookie}; csrf_token=${planted}`, 'x-csrf-token': planted };
    expect((await app.post('/', { headers: forged })).status).toBe(403);
    const honest = { cookie, 'x-csrf-token': await csrfOf(cookie) };
    expect((await app.post('/', { headers: honest })).data.id).toBe('ann');
    expect((await app.get('/', { token: tokenOf() })).code).toBe('auth/missing_token');
  });
});
