// Makes tokens with Node's own crypto, so that a probe can break any one rule.
import { createHmac, generateKeyPairSync, sign, type KeyLike } from 'node:crypto';
import type { Call, Caller, Fields, Lab, LabResponse } from '../lab.js';
import { isWrite } from '../view.js';
import { need, STOPPED } from './assert.js';
import type { Config } from './auth.js';

export interface Key {
  pem: string;
  publicPem: string;
  jwk: Fields;
}

export function newKeyPair(algorithm: string): Key {
  const { privateKey, publicKey } =
    algorithm === 'ES256'
      ? generateKeyPairSync('ec', { namedCurve: 'P-256' })
      : generateKeyPairSync('rsa', { modulusLength: 2048 });
  return {
    pem: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
    publicPem: publicKey.export({ type: 'spki', format: 'pem' }).toString(),
    jwk: publicKey.export({ format: 'jwk' }),
  };
}

export function tokenOf(header: Fields, claims: Fields, key: KeyLike): string {
  const encoded = (part: Fields): string => Buffer.from(JSON.stringify(part)).toString('base64url');
  const text = `${encoded({ typ: 'JWT', ...header })}.${encoded(claims)}`;
  const [, family, bits] = /^(..)(\d+)$/.exec(String(header.alg)) ?? [];
  if (!family) return `${text}.`;
  const signature =
    family === 'HS'
      ? createHmac(`sha${bits}`, key).update(text).digest()
      : sign(`sha${bits}`, Buffer.from(text), { key: key as string, dsaEncoding: 'ieee-p1363' });
  return `${text}.${signature.toString('base64url')}`;
}

export function claimsIn(token: string): Fields {
  return JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString()) as Fields;
}

export function inSeconds(seconds: number): number {
  return Math.floor(Date.now() / 1000) + seconds;
}

/** What auth made of some credentials: the caller that it identified, or else its error's code. */
export type Verdict = Caller | string;

export interface Guarded {
  call: Call;
  judge(headers: Record<string, string>): Promise<Verdict>;
}

/** A request that needs a caller. Its operation never runs. */
export async function guarded(lab: Lab, among = lab.operations): Promise<Guarded> {
  const call = await lab.call([...among.filter((each) => !isWrite(each)), ...among]);
  const judge = async (headers: Record<string, string>): Promise<Verdict> => {
    let caller: Caller | undefined;
    const during = (_proceed: unknown, env: { caller?: Caller }): Promise<never> => {
      ({ caller } = env);
      return Promise.reject(STOPPED);
    };
    const request = { ...call, by: undefined, headers: { ...call.headers, ...headers } };
    const { error }: LabResponse = await lab.send(request, { during });
    return caller ?? String(error?.code);
  };
  return { call, judge };
}

export interface Signer extends Guarded {
  /** Those of a token that the service accepts. */
  claims: Fields;
  /** A token with these claims and this header changed. */
  token(claims?: Fields, header?: Fields, key?: KeyLike): string;
  /** `accepted`, or the code of the error. */
  outcome(token: string): Promise<string>;
  callerOf(token: string): Promise<Verdict>;
}

export async function signer(lab: Lab, { algorithms, transport, scheme }: Config): Promise<Signer> {
  // A write that comes with a cookie would need a CSRF token too.
  const isBearer = transport.includes('bearer');
  const base = await guarded(
    lab,
    lab.operations.filter((each) => isBearer || !isWrite(each)),
  );
  const { authorization, cookie } = lab.credentials(need(base.call.by, 'The call has no caller.'));
  const claims = claimsIn((authorization ?? cookie ?? '').split(/[ =]/)[1] ?? '');
  const [alg = ''] = algorithms;
  const ownKey = lab.variables()[alg.startsWith('HS') ? 'JWT_SECRET' : 'JWT_PRIVATE_KEY'] ?? '';
  const callerOf = (token: string): Promise<Verdict> =>
    base.judge(
      isBearer ? { authorization: `${scheme} ${token}` } : { cookie: `access_token=${token}` },
    );
  return {
    ...base,
    claims,
    callerOf,
    token: (changed, header, key = ownKey) =>
      tokenOf({ alg, ...header }, { ...claims, ...changed }, key),
    outcome: async (token) => outcomeOf(await callerOf(token)),
  };
}

export function outcomeOf(verdict: Verdict): string {
  return typeof verdict === 'string' ? verdict : 'accepted';
}
