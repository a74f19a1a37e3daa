import { isDeepStrictEqual } from 'node:util';
import type { OrDeferred } from '../deferred.js';
import { error } from '../errors.js';
import { authProbes } from '../probes/auth.js';
import { Imported, type Standard, type Variable, type Wiring } from '../standard.js';
import { handlesSession, isWrite, type ServiceView } from '../view.js';
import { checkAuth, usesPublicKeys } from './auth-check.js';

export interface AuthConfig {
  type: 'jwt' | 'apikey';
  /** The header that carries an API key. By default, `DEFAULT_KEY_HEADER`. */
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

const CSRF_HEADER = {
  name: 'X-CSRF-Token',
  description: 'With cookies: the value of the csrf_token cookie.',
};

const name = { type: 'string', minLength: 1 } as const;
const bearer = new Imported('bearerTransport', 'middleware/auth/credentials.ts');

export const auth: Standard<AuthConfig> = {
  id: 'auth',
  summary: 'Identifies the caller, and rejects requests without valid credentials.',
  transforms: 'Request → AuthenticatedRequest',
  inside: { cors: 'a preflight carries no credentials, and a browser could not read a 401' },
  scope: 'access',
  config: {
    type: { enum: ['jwt', 'apikey'], default: 'jwt' },
    header: {
      description: 'With type apikey: the header that carries the key; by default X-API-Key.',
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
      description: 'The claims that list scopes, each by its whole name or by a dotted path.',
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
  errors: [
    error('auth/missing_token', 401, [
      'Authentication is required',
      '需要身份验证',
      '認証が必要です',
    ]),
    error('auth/invalid_token', 401, ['The token is not valid', '令牌无效', 'トークンが無効です']),
    error('auth/expired_token', 401, [
      'The token has expired',
      '令牌已过期',
      'トークンの有効期限が切れています',
    ]),
    error('auth/invalid_credentials', 401, [
      'The email address or the password is wrong',
      '邮箱地址或密码错误',
      'メールアドレスまたはパスワードが正しくありません',
    ]),
    error('auth/forbidden', 403, [
      'You are not allowed to do this',
      '您无权执行此操作',
      'この操作を行う権限がありません',
    ]),
    error('auth/csrf', 403, [
      'The CSRF token is missing or wrong',
      'CSRF 令牌缺失或有误',
      'CSRF トークンがないか、正しくありません',
    ]),
  ],
  errorsFor: (config, operation) => [
    'auth/missing_token',
    'auth/invalid_token',
    ...(config.type === 'jwt' ? ['auth/expired_token'] : []),
    ...(config.transport.includes('cookie') && isWrite(operation) ? ['auth/csrf'] : []),
    ...(usesPublicKeys(config) ? ['service/unavailable'] : []),
  ],
  headers: {
    request: ({ transport }, operation) =>
      transport.includes('cookie') && isWrite(operation) ? [CSRF_HEADER] : [],
    response: ['WWW-Authenticate', CSRF_HEADER.name],
  },
  provides: ({ header }) => ({ identifiesCallers: true, credentialHeader: header }),
  breaking: {
    added: true,
    config: {
      type: 'changed',
      header: (before = DEFAULT_KEY_HEADER, after = DEFAULT_KEY_HEADER) =>
        String(before).toLowerCase() !== String(after).toLowerCase(),
      algorithms: 'entry_removed',
      transport: 'entry_removed',
      issuer: 'restricted',
      audience: 'restricted',
      subject_claim: 'changed',
      scope_claims: 'entry_removed',
      audience_claim: 'changed',
      scheme: 'changed_ignoring_case',
    },
  },
  replaces: ['express-jwt', 'passport'],
  example: ['Every path needs a token, except these:', 'applies_to: { exclude: [/login] }'],
  check: checkAuth,
  scriptedProbes: authProbes,
  wire: ({ config }, { service }) => [
    {
      slot: 'guard',
      takesPlatform: true,
      ownsScope: true,
      options: config.type === 'apikey' ? apiKeyOptions(config) : tokenOptions(config, service),
    },
    ...sessionWirings(config, service),
  ],
};

/** A key's value, or undefined if it is the default, which the service's code has built in. */
export function nonDefault<Key extends keyof AuthConfig>(
  config: AuthConfig,
  key: Key,
): AuthConfig[Key] | undefined {
  return isDeepStrictEqual(config[key], auth.config[key]?.default) ? undefined : config[key];
}

/** The options that signing and verifying a token must agree on. */
export function tokenFormat(config: AuthConfig): object {
  return {
    issuer: config.issuer,
    audience: config.audience,
    subjectClaim: nonDefault(config, 'subject_claim'),
    audienceClaim: nonDefault(config, 'audience_claim'),
    scheme: nonDefault(config, 'scheme'),
  };
}

/** With accounts, cookie transport also changes the bodies of login, refresh and logout. */
function sessionWirings({ transport }: AuthConfig, service: ServiceView): Wiring[] {
  const { operations, prefix } = service;
  const routes = operations.filter(handlesSession).map(({ id }) => id);
  if (routes.length === 0 || !transport.includes('cookie')) return [];
  const options = {
    refreshPath: encodeURI(`${prefix}/auth`).replaceAll(';', '%3B'),
    alsoBearer: transport.includes('bearer'),
    routes,
  };
  const factory = 'sessionCookies';
  return [{ file: 'auth/session-cookies.ts', factory, options, ownsScope: true }];
}

function apiKeyOptions(config: AuthConfig): Record<string, unknown> {
  const { header = DEFAULT_KEY_HEADER } = config;
  const file = 'middleware/auth/api-keys.ts';
  const keyHeader = header.toLowerCase();
  const key = new Imported('apiKeyTransport', file);
  return {
    // Authorization may carry the bare key, or the key after the scheme.
    transports: keyHeader === 'authorization' ? [bearer, key] : [key, bearer],
    verifier: new Imported('apiKeyVerifier', file),
    rules: { algorithms: [], keyHeader, scheme: nonDefault(config, 'scheme') },
  };
}

function tokenOptions(config: AuthConfig, service: ServiceView): Record<string, unknown> {
  const { algorithms, transport } = config;
  const scopeClaims = nonDefault(config, 'scope_claims');
  const rules = { algorithms, ...tokenFormat(config), scopeClaims };
  const cookie = new Imported('cookieTransport', 'middleware/auth/cookie.ts');
  // A header is sent on purpose, so it takes precedence over a cookie that the browser adds.
  const transports = transport.toSorted().map((each) => (each === 'bearer' ? bearer : cookie));
  if (!usesPublicKeys(config)) {
    const verifier = new Imported('secretVerifier', 'middleware/auth/jwt.ts');
    return { transports, verifier, rules };
  }
  const verifier = new Imported('publicKeyVerifier', 'middleware/auth/public-keys.ts');
  return { transports, verifier, rules: { ...rules, signs: service.accounts !== undefined } };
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
