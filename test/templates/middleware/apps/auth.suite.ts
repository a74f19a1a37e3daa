import { describe, expect, it } from 'vitest';
import { watchLog } from './logs.js';
import { EXPRESS_VERSIONS, inSeconds, serveApp, skipAhead, tokenOf } from './support.js';

const auth = { id: 'auth', applies_to: { exclude: ['/open/*'] } };

describe.each(EXPRESS_VERSIONS)('bearer tokens on Express %i', (_version, express) => {
  it('names the caller and their scopes, whatever the case of the scheme', async () => {
    const app = await serveApp([auth], { express });
    const token = tokenOf({ scope: 'read write', scp: ['list'], roles: ['admin', 7] });
    for (const scheme of ['Bearer ', 'bearer ', 'Bearer  ']) {
      const { data } = await app.get('/', { headers: { authorization: scheme + token } });
      expect(data).toMatchObject({ id: 'ann', scopes: ['read', 'write', 'list', 'admin'] });
    }
  });

  it('reads and asks for the configured scheme only', async () => {
    const app = await serveApp([{ id: 'auth', config: { scheme: 'Token' } }], { express });
    const sent = async (authorization: string) => {
      const { status, headers } = await app.get('/', { headers: { authorization } });
      return [status, headers.get('www-authenticate')];
    };
    expect(await sent(`token  ${tokenOf()}`)).toEqual([200, null]);
    expect(await sent('Token bad')).toEqual([401, 'Token error="invalid_token"']);
    for (const other of ['Bearer ', 'Tokens ', 'Token']) {
      expect(await sent(other + tokenOf())).toEqual([401, 'Token']);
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

  it('rejects each token that breaks a rule, and logs why without quoting it', async () => {
    const logged = watchLog();
    const app = await serveApp([strict], { variables: { LOG_LEVEL: 'info' } });
    expect((await app.get('/', { token: tokenOf(good) })).status).toBe(200);
    const tokens: [token: string, reason: RegExp][] = [
      [tokenOf({ ...good, exp: undefined }), /exp claim is required/],
      [tokenOf({ ...good, nbf: inSeconds(60) }), /will be active/],
      [tokenOf({ ...good, sub: undefined }), /sub claim must be/],
      [tokenOf({ ...good, sub: '' }), /sub claim must be/],
      [tokenOf({ ...good, sub: 7.5 }), /sub claim must be/],
      [tokenOf({ ...good, sub: 2 ** 53 }), /sub claim must be/],
      [tokenOf({ ...good, sub: ['ann'] }), /sub claim must be/],
      [tokenOf({ aud: 'api' }), /iss claim is required/],
      [tokenOf({ ...good, iss: 'elsewhere' }), /iss claim value is not allowed/],
      [tokenOf({ iss: 'login' }), /aud claim is required/],
      [tokenOf({ ...good, aud: 'elsewhere' }), /aud claim names another audience/],
      [tokenOf(good, { key: 'k'.repeat(32) }), /signature is invalid/],
      [tokenOf(good, { algorithm: 'HS512' }), /algorithm is not a listed one/],
      [tokenOf(good, { header: { crit: ['elsewhere'] } }), /crit header/],
      [`${part({ alg: 'none' })}.${part(claims)}.`, /signature is invalid/],
      [`${header}.${payload}.`, /signature is invalid/],
      [`${header}.${part(claims)}.${signature}`, /signature is invalid/],
      ['a.b', /not a JWT/],
    ];
    for (const [token, reason] of tokens) {
      const { status, code, headers, text } = await app.get('/', { token });
      expect([reason, status, code]).toEqual([reason, 401, 'auth/invalid_token']);
      expect(text).not.toMatch(reason);
      expect(logged().at(-1)).toMatchObject({
        msg: 'token rejected',
        request_id: headers.get('x-request-id'),
        reason: expect.stringMatching(reason),
      });
    }
    await app.get();
    await app.get('/', { headers: { authorization: `Token ${tokenOf(good)}` } });
    expect(logged().slice(tokens.length)).toMatchObject([
      { reason: expect.stringMatching(/scheme/) },
    ]);
    expect(JSON.stringify(logged())).not.toMatch(/eyJ|elsewhere/);
  });

  it('finds a claim by its whole name first, and else by its path', async () => {
    const config = {
      subject_claim: 'user.id',
      scope_claims: ['https://acme.test/roles', 'apps.my.shop.roles', 'constructor.name'],
    };
    const app = await serveApp([{ id: 'auth', config }]);
    const callerOf = async (claims: object) =>
      (await app.get('/', { token: tokenOf(claims) })).data;
    const scopes = {
      scope: 'unread',
      'https://acme.test/roles': ['admin'],
      apps: { my: null, 'my.shop': { roles: 'buy sell' } },
    };
    expect(await callerOf({ user: { id: 0 }, ...scopes })).toMatchObject({
      id: '0',
      scopes: ['admin', 'buy', 'sell'],
    });
    expect((await callerOf({ user: { id: 'path' }, 'user.id': 'whole' })).id).toBe('whole');
    expect(await callerOf({ user: 'no id in it' })).toBeNull();
  });

  it('lets a cached token expire on time', async () => {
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
