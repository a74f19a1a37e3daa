import { createHmac, generateKeyPairSync, type KeyObject } from 'node:crypto';
import http from 'node:http';
import { describe, expect, it, vi } from 'vitest';
import { watchLog } from './logs.js';
import { gate, listen, serveApp, skipAhead, tokenOf } from './support.js';

function keyPair(algorithm: 'RS256' | 'ES256', kid: string, modulusLength = 2048) {
  const { publicKey, privateKey } =
    algorithm === 'RS256'
      ? generateKeyPairSync('rsa', { modulusLength })
      : generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const pemOf = (key: KeyObject, type: 'spki' | 'pkcs8') =>
    key.export({ type, format: 'pem' }) as string;
  return {
    pem: pemOf(publicKey, 'spki'),
    jwk: { ...publicKey.export({ format: 'jwk' }), kid },
    token: (id = kid, claims = {}) =>
      tokenOf(claims, { key: pemOf(privateKey, 'pkcs8'), algorithm, kid: id }),
  };
}

const rsa = keyPair('RS256', 'rsa');
const ec = keyPair('ES256', 'ec');
const next = keyPair('ES256', 'next');
const auth = [{ id: 'auth', config: { algorithms: ['RS256', 'ES256'] } }];

describe('JWT_PUBLIC_KEY', () => {
  it('takes several keys on one line, and no others', async () => {
    const JWT_PUBLIC_KEY = (rsa.pem + ec.pem).replaceAll('\n', '\\n');
    const app = await serveApp(auth, { variables: { JWT_PUBLIC_KEY } });
    const statuses = [];
    for (const token of [rsa.token(), ec.token(), next.token(), tokenOf(), 'junk']) {
      statuses.push((await app.get('/', { token })).status);
    }
    expect(statuses).toEqual([200, 200, 401, 401, 401]);
  });

  it('never serves as an HMAC secret, even where HS256 is listed too', async () => {
    const mixed = [{ id: 'auth', config: { algorithms: ['HS256', 'RS256'] } }];
    const app = await serveApp(mixed, { variables: { JWT_PUBLIC_KEY: rsa.pem } });
    const signed = tokenOf().split('.').slice(0, 2).join('.');
    const token = `${signed}.${createHmac('sha256', rsa.pem).update(signed).digest('base64url')}`;
    expect((await app.get('/', { token })).status).toBe(401);
    expect((await app.get('/', { token: tokenOf() })).status).toBe(200);
    expect((await app.get('/', { token: rsa.token() })).status).toBe(200);
  });

  it.each([
    ['no key', {}, /Set JWT_PUBLIC_KEY or JWKS_URL/],
    ['text that is no key', { JWT_PUBLIC_KEY: 'junk' }, /PEM form/],
    ['a weak key', { JWT_PUBLIC_KEY: keyPair('RS256', '', 1024).pem }, /2048 bits/],
    ['a path for a URL', { JWKS_URL: 'keys.json' }, /JWKS_URL must be/],
  ])('does not start with %s', async (_name, variables, message) => {
    await expect(serveApp(auth, { variables })).rejects.toThrow(message);
  });
});

describe('JWKS_URL', () => {
  async function issuerAndApp(keys: unknown[], standards: object[] = auth, variables = {}) {
    const issuer = { keys, fetches: 0, status: 200, ready: Promise.resolve() };
    const server = http.createServer(async (_req, res) => {
      issuer.fetches += 1;
      await issuer.ready;
      res.writeHead(issuer.status).end(JSON.stringify({ keys: issuer.keys }));
    });
    const JWKS_URL = await listen(server.listen(0, '127.0.0.1'));
    const app = await serveApp(standards, { variables: { JWKS_URL, ...variables } });
    return {
      issuer,
      app,
      statusOf: async (token: string) => (await app.get('/', { token })).status,
    };
  }

  it('finds a new key at once, and fetches for unknown ids once for each cooldown', async () => {
    const { issuer, statusOf } = await issuerAndApp([null, { kty: 'oct', k: 'AA' }, rsa.jwk]);
    expect(await statusOf(rsa.token())).toBe(200);
    issuer.keys.push(next.jwk);
    expect(await statusOf(next.token())).toBe(200);

    const unknown = () =>
      Promise.all(Array.from({ length: 20 }, (_, n) => statusOf(ec.token(`id${n}`))));
    expect(await unknown()).toEqual(Array(20).fill(401));
    expect(issuer.fetches).toBe(2);
    skipAhead(11_000);
    expect(await unknown()).toEqual(Array(20).fill(401));
    expect(issuer.fetches).toBe(3);
  });

  it('serves a known key while its renewal hangs, and drops it once it is withdrawn', async () => {
    const { issuer, statusOf } = await issuerAndApp([ec.jwk]);
    const token = ec.token();
    expect(await statusOf(token)).toBe(200);
    const { open, opened } = gate();
    Object.assign(issuer, { keys: [next.jwk], ready: opened });
    skipAhead(601_000);
    expect([await statusOf(token), await statusOf(ec.token())]).toEqual([200, 200]);

    // Had those waited, the fetch would have timed out, and the new key would stay unknown.
    const withNewKey = statusOf(next.token());
    await vi.waitFor(() => expect(issuer.fetches).toBe(2));
    open();
    expect([await withNewKey, await statusOf(token)]).toEqual([200, 401]);
  });

  it('does not serve keys that are more than a day old', async () => {
    const { issuer, statusOf } = await issuerAndApp([ec.jwk]);
    expect(await statusOf(ec.token())).toBe(200);
    issuer.status = 500;
    skipAhead(86_401_000);
    expect(await statusOf(ec.token())).toBe(503);
  });

  const configured = [
    {
      id: 'auth',
      config: {
        algorithms: ['RS256'],
        issuer: '${ISSUER}',
        audience: '${AUDIENCE}',
        subject_claim: '${SUBJECT_CLAIM:-sub}',
        scope_claims: '${SCOPE_CLAIMS:-scope,scp,roles}',
        audience_claim: '${AUDIENCE_CLAIM:-aud}',
      },
    },
  ];

  it('warns at start unless both the issuer and the audience are checked', async () => {
    const logged = watchLog();
    await issuerAndApp([], configured, { LOG_LEVEL: 'warn', ISSUER: 'login', AUDIENCE: 'api' });
    await serveApp(auth, { variables: { LOG_LEVEL: 'warn', JWT_PUBLIC_KEY: ec.pem } });
    expect(logged()).toEqual([]);
    await issuerAndApp([], auth, { LOG_LEVEL: 'warn' });
    expect(logged()).toMatchObject([
      { level: 'warn', msg: expect.stringMatching(/JWKS_URL .* no issuer and no audience/) },
    ]);
  });

  it.each<[string, Record<string, string>, Record<string, unknown>]>([
    [
      'Auth0',
      { SCOPE_CLAIMS: 'scope,permissions' },
      { aud: ['shop', 'https://acme.test/userinfo'], scope: 'read', permissions: ['admin'] },
    ],
    [
      'Keycloak',
      { SCOPE_CLAIMS: 'realm_access.roles,resource_access.shop.roles' },
      {
        aud: ['shop', 'account'],
        realm_access: { roles: ['read'] },
        resource_access: { shop: { roles: ['admin'] }, account: { roles: ['manage-account'] } },
      },
    ],
    [
      'Entra ID',
      { SUBJECT_CLAIM: 'oid' },
      { aud: 'shop', sub: 'pairwise', oid: 'ann', scp: 'read', roles: ['admin'], ver: '2.0' },
    ],
    [
      'Cognito',
      { AUDIENCE_CLAIM: 'client_id', SCOPE_CLAIMS: 'scope,cognito:groups' },
      { client_id: 'shop', token_use: 'access', scope: 'read', 'cognito:groups': ['admin'] },
    ],
    [
      'Okta',
      { SCOPE_CLAIMS: 'scp,groups' },
      { aud: 'shop', cid: 'web', uid: '00u1', scp: ['read'], groups: ['admin'], ver: 1 },
    ],
  ])('takes a token shaped like those of %s, for this API only', async (_name, set, shape) => {
    const variables = { ISSUER: 'https://acme.test/', AUDIENCE: 'shop', ...set };
    const { app, statusOf } = await issuerAndApp([rsa.jwk], configured, variables);
    const claims = { iss: variables.ISSUER, ...shape };
    const { data } = await app.get('/', { token: rsa.token('rsa', claims) });
    expect(data).toMatchObject({ id: 'ann', scopes: ['read', 'admin'] });
    for (const other of [
      { iss: 'other' },
      { aud: 'shop', [set.AUDIENCE_CLAIM ?? 'aud']: 'blog' },
    ]) {
      expect(await statusOf(rsa.token('rsa', { ...claims, ...other }))).toBe(401);
    }
  });

  it('passes over keys that are meant for something else', async () => {
    const { statusOf } = await issuerAndApp([
      { ...ec.jwk, use: 'enc' },
      { ...rsa.jwk, alg: 'PS256' },
    ]);
    expect([await statusOf(ec.token()), await statusOf(rsa.token())]).toEqual([401, 401]);
  });

  it('responds with 503 until it has keys, and keeps them through an outage', async () => {
    const { issuer, statusOf } = await issuerAndApp([ec.jwk]);
    issuer.status = 500;
    expect([await statusOf(ec.token()), await statusOf(ec.token())]).toEqual([503, 503]);
    expect(issuer.fetches).toBe(1);
    issuer.status = 200;
    skipAhead(11_000);
    expect(await statusOf(ec.token())).toBe(200);
    issuer.status = 500;
    skipAhead(601_000);
    expect(await statusOf(ec.token())).toBe(200);
  });
});
