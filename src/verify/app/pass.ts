import { createHash, createHmac, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import type { Service } from '../../model/service.js';
import { authConfigOf, DEFAULT_KEY_HEADER, type AuthConfig } from '../../model/standards/auth.js';
import { valueOf } from '../../model/standards/deferred-values.js';
import { Deferred } from '../../standards/deferred.js';

type Texts = Record<string, string>;

/** What gets a request past the standards. */
export interface Pass {
  /** For the app's environment. */
  variables: Texts;
  /** The headers that identify a caller. None without auth. */
  credentials: Texts;
  /** The headers that own standards ask for. */
  headers: Texts;
  /** What the standards then tell the app, which may show in its responses. */
  values: unknown[];
}

const CALLER = 'stdgen-caller';
const LIFETIME_SECONDS = 3600;

/** Keys are made for the run, so no real one is needed or used. */
export function passFor({ standards }: Service): Pass {
  const setups = standards.flatMap(({ standard, config }) => standard.test?.(config) ?? []);
  const merged = <Value>(parts: (Record<string, Value> | undefined)[]): Record<string, Value> =>
    Object.fromEntries(parts.flatMap((part) => Object.entries(part ?? {})));
  const config = authConfigOf(standards);
  const claims = merged(setups.map((each) => each.claims));
  const caller = config && (config.type === 'apikey' ? apiKey(config) : token(config, claims));
  return {
    variables: merged([...setups.map((each) => each.variables), caller?.variables]),
    credentials: caller?.credentials ?? {},
    headers: merged(setups.map((each) => each.headers)),
    values: [CALLER, ...Object.values(merged(setups.map((each) => each.env)))],
  };
}

type Caller = Pick<Pass, 'variables' | 'credentials'>;

function apiKey({ header = DEFAULT_KEY_HEADER }: AuthConfig): Caller {
  const key = randomBytes(24).toString('hex');
  return {
    variables: { API_KEYS: `${CALLER}:${key}` },
    credentials: { [header.toLowerCase()]: key },
  };
}

function token(config: AuthConfig, ownClaims: object): Caller {
  const { algorithms, transport, scheme } = config;
  const claims = {
    iss: resolved(config.issuer),
    [String(resolved(config.audience_claim))]: resolved(config.audience),
    [String(resolved(config.subject_claim))]: CALLER,
    exp: Math.floor(Date.now() / 1000) + LIFETIME_SECONDS,
    ...ownClaims,
  };
  const alg = algorithms.find((each) => each.startsWith('HS')) ?? algorithms[0] ?? '';
  const content = [{ alg, typ: 'JWT' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  const { variables, signature } = (alg.startsWith('HS') ? withSecret : withKeyPair)(alg, content);
  const signed = `${content}.${signature.toString('base64url')}`;
  if (transport.includes('bearer')) {
    return { variables, credentials: { authorization: `${scheme} ${signed}` } };
  }
  const proof = createHash('sha256').update(`csrf ${signed}`).digest('base64url');
  return { variables, credentials: { cookie: `access_token=${signed}`, 'x-csrf-token': proof } };
}

interface Signed {
  variables: Texts;
  signature: Buffer;
}

function withSecret(algorithm: string, content: string): Signed {
  const secret = randomBytes(32).toString('hex');
  const signature = createHmac(`sha${algorithm.slice(2)}`, secret)
    .update(content)
    .digest();
  return { variables: { JWT_SECRET: secret }, signature };
}

function withKeyPair(algorithm: string, content: string): Signed {
  const { privateKey, publicKey } =
    algorithm === 'ES256'
      ? generateKeyPairSync('ec', { namedCurve: 'P-256' })
      : generateKeyPairSync('rsa', { modulusLength: 2048 });
  const pem = publicKey.export({ type: 'spki', format: 'pem' }).toString();
  return {
    variables: { JWT_PUBLIC_KEY: pem, JWKS_URL: '' },
    signature: sign('sha256', Buffer.from(content), { key: privateKey, dsaEncoding: 'ieee-p1363' }),
  };
}

/** A config value as the app will read it from the environment that it inherits. */
function resolved(value: unknown): unknown {
  if (Array.isArray(value)) return value.flatMap(resolved);
  if (!(value instanceof Deferred)) return value;
  return valueOf(value, new Map(Object.entries(process.env as Texts)));
}
