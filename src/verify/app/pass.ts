import { createHash, randomBytes } from 'node:crypto';
import type { Service } from '../../model/service.js';
import { authConfigOf, DEFAULT_KEY_HEADER, type AuthConfig } from '../../model/standards/auth.js';
import { withVariables } from '../../model/standards/deferred-values.js';
import { newKeyPair, tokenOf } from '../../standards/probes/jwt.js';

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
  const { variables, key } = alg.startsWith('HS') ? withSecret() : withKeyPair(alg);
  const signed = tokenOf({ alg }, claims, key);
  if (transport.includes('bearer')) {
    return { variables, credentials: { authorization: `${scheme} ${signed}` } };
  }
  const proof = createHash('sha256').update(`csrf ${signed}`).digest('base64url');
  return { variables, credentials: { cookie: `access_token=${signed}`, 'x-csrf-token': proof } };
}

interface Keys {
  variables: Texts;
  key: string;
}

function withSecret(): Keys {
  const key = randomBytes(32).toString('hex');
  return { variables: { JWT_SECRET: key }, key };
}

function withKeyPair(algorithm: string): Keys {
  const { pem, publicPem } = newKeyPair(algorithm);
  return { variables: { JWT_PUBLIC_KEY: publicPem, JWKS_URL: '' }, key: pem };
}

/** A config value as the app will read it from the environment that it inherits. */
function resolved(value: unknown): unknown {
  return withVariables(value, new Map(Object.entries(process.env as Texts)));
}
