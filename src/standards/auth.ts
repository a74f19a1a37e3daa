import { isDeepStrictEqual } from 'node:util';
import { isWrite } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { authWarnings, checkAuth } from './auth-check.js';
import type { OrDeferred } from './deferred.js';
import { Imported, type Standard, type Variable, type Wiring } from './standard.js';

export interface AuthConfig {
  type: 'jwt' | 'apikey';
  /** Where an API key comes. Unset, it is `DEFAULT_KEY_HEADER`. */
  header?: string;
  algorithms: string[];
  issuer?: OrDeferred<string>;
  audience?: OrDeferred<string | OrDeferred<string>[]>;
  subject_claim: OrDeferred<string>;
  scope_claims: OrDeferred<OrDeferred<string>[]>;
  audience_claim: OrDeferred<string>;
  scheme: string;
  access_ttl_s: OrDeferred<number>;
  transport: ('bearer' | 'cookie')[];
}

export const DEFAULT_KEY_HEADER = 'X-API-Key';

const name = { type: 'string', minLength: 1 } as const;
const bearer = new Imported('bearerTransport', 'middleware/auth/credentials.ts');

export const auth: Standard<AuthConfig> = {
  id: 'auth',
  summary: 'Finds out who is calling, and refuses requests that name nobody.',
  transforms: 'Request → AuthenticatedRequest',
  inside: { cors: 'a preflight carries no credentials, and a browser could not read a 401' },
  config: {
    type: { enum: ['jwt', 'apikey'], default: 'jwt' },
    header: {
      description: 'With type apikey: the header that holds the key; by default X-API-Key.',
      type: 'string',
      pattern: '^[A-Za-z][\\w-]*$',
    },
    algorithms: {
      type: 'array',
      items: { enum: ['HS256', 'HS384', 'HS512', 'RS256', 'ES256'] },
      minItems: 1,
      uniqueItems: true,
      default: ['HS256'],
    },
    issuer: name,
    audience: { type: ['string', 'array'], minLength: 1, items: name, minItems: 1 },
    subject_claim: { ...name, description: "The claim with the caller's id.", default: 'sub' },
    scope_claims: {
      description: 'The claims that give scopes, each by its whole name or by a dotted path.',
      type: 'array',
      items: name,
      minItems: 1,
      default: ['scope', 'scp', 'roles'],
    },
    audience_claim: { ...name, description: 'The claim that audience is for.', default: 'aud' },
    scheme: {
      description: 'The word before the token in the Authorization header.',
      type: 'string',
      pattern: '^[A-Za-z][\\w.-]*$',
      default: 'Bearer',
    },
    access_ttl_s: { type: 'integer', minimum: 1, maximum: 366 * 86_400, default: 900 },
    transport: {
      type: 'array',
      items: { enum: ['bearer', 'cookie'] },
      minItems: 1,
      uniqueItems: true,
      default: ['bearer'],
    },
  },
  fixed: ['type', 'header', 'algorithms', 'scheme', 'transport'],
  variables,
  errors: (config, operation) => [
    'auth/missing_token',
    'auth/invalid_token',
    ...(config.type === 'jwt' ? ['auth/expired_token'] : []),
    ...(config.transport.includes('cookie') && isWrite(operation) ? ['auth/csrf'] : []),
    ...(usesPublicKeys(config) ? ['service/unavailable'] : []),
  ],
  requestHeaders: ({ transport }, operation) =>
    transport.includes('cookie') && isWrite(operation)
      ? [{ name: 'X-CSRF-Token', description: 'With cookies: the value of the csrf_token cookie.' }]
      : [],
  check: checkAuth,
  warnings: (config, service, written) =>
    authWarnings(config, service, { written, usesPublicKeys: usesPublicKeys(config) }),
  wire: ({ config }, { service }) => [
    {
      slot: 'guard',
      file: 'auth.ts',
      factory: 'auth',
      takesPlatform: true,
      ownsScope: true,
      options: config.type === 'apikey' ? apiKeyOptions(config) : tokenOptions(config, service),
    },
    ...sessionWirings(config, service),
  ],
};

/** A key's value, or nothing if that is the default, which the service's code knows too. */
export function changed<Key extends keyof AuthConfig>(
  config: AuthConfig,
  key: Key,
): AuthConfig[Key] | undefined {
  return isDeepStrictEqual(config[key], auth.config[key]?.default) ? undefined : config[key];
}

/** What those who sign tokens and those who verify them must agree on. */
export function tokenFormat(config: AuthConfig): object {
  return {
    issuer: config.issuer,
    audience: config.audience,
    subjectClaim: changed(config, 'subject_claim'),
    audienceClaim: changed(config, 'audience_claim'),
    scheme: changed(config, 'scheme'),
  };
}

/** With accounts, cookie transport also changes what login, refresh and logout take and give. */
function sessionWirings({ transport }: AuthConfig, { accounts, prefix }: Service): Wiring[] {
  if (!accounts || !transport.includes('cookie')) return [];
  const options = {
    refreshPath: encodeURI(`${prefix}/auth`).replaceAll(';', '%3B'),
    alsoBearer: transport.includes('bearer'),
  };
  const factory = 'sessionCookies';
  return [{ slot: 'request', file: 'auth/session-cookies.ts', factory, options, ownsScope: true }];
}

function apiKeyOptions(config: AuthConfig): Record<string, unknown> {
  const { header = DEFAULT_KEY_HEADER } = config;
  const file = 'middleware/auth/api-keys.ts';
  const keyHeader = header.toLowerCase();
  const key = new Imported('apiKeyTransport', file);
  return {
    // Authorization may hold the bare key, or the key after the scheme.
    transports: keyHeader === 'authorization' ? [bearer, key] : [key, bearer],
    verifier: new Imported('apiKeyVerifier', file),
    rules: { algorithms: [], keyHeader, scheme: changed(config, 'scheme') },
  };
}

function tokenOptions(config: AuthConfig, service: Service): Record<string, unknown> {
  const { algorithms, transport } = config;
  const scopeClaims = changed(config, 'scope_claims');
  const rules = { algorithms, ...tokenFormat(config), scopeClaims };
  const cookie = new Imported('cookieTransport', 'middleware/auth/cookie.ts');
  // A header is sent on purpose, so it goes before a cookie that the browser adds by itself.
  const transports = transport.toSorted().map((each) => (each === 'bearer' ? bearer : cookie));
  if (!usesPublicKeys(config)) {
    const verifier = new Imported('secretVerifier', 'middleware/auth/jwt.ts');
    return { transports, verifier, rules };
  }
  const verifier = new Imported('publicKeyVerifier', 'middleware/auth/public-keys.ts');
  return { transports, verifier, rules: { ...rules, signs: service.accounts !== undefined } };
}

function usesPublicKeys({ type, algorithms }: AuthConfig): boolean {
  return type === 'jwt' && algorithms.some((algorithm) => !algorithm.startsWith('HS'));
}

function variables(config: AuthConfig): Variable[] {
  if (config.type === 'apikey') {
    const description = 'Entries NAME:KEY or NAME:KEY:SCOPE SCOPE, separated by commas.';
    return [{ name: 'API_KEYS', description }];
  }
  const secret = [
    { name: 'JWT_SECRET', description: 'Signs tokens; 32 bytes or more. Required in production.' },
  ];
  const keys = [
    { name: 'JWT_PUBLIC_KEY', description: "The issuer's public keys, in PEM form." },
    { name: 'JWKS_URL', description: 'Where the issuer publishes its keys.' },
    { name: 'JWT_PRIVATE_KEY', description: 'With accounts: the key that signs, in PEM form.' },
  ];
  const usesSecret = config.algorithms.some((algorithm) => algorithm.startsWith('HS'));
  return [...(usesSecret ? secret : []), ...(usesPublicKeys(config) ? keys : [])];
}
