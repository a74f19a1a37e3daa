import type { Request } from 'express';
import { record, type Recording } from '../engine/pipeline/recording.js';
import { replay } from '../engine/pipeline/replay.js';
import { digest, headersWhere, isSafeMethod, oncePerRequest } from '../engine/pipeline/requests.js';
import { claimOf } from '../engine/runtime/caller.js';
import type { Middleware } from '../engine/runtime/chain.js';
import type { Platform } from '../engine/runtime/platform.js';
import { keyPrefix, sharedRedis } from '../engine/runtime/redis.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { ServiceError } from '../engine/runtime/service-error.js';
import { invalidKey, keyConflict, keyInUse } from './idempotency/errors.js';
import { fingerprintOf } from './idempotency/fingerprint.js';
import { keyStore, type DurableKeys } from './idempotency/store.js';

export interface IdempotencyOptions {
  service: string;
  ttlSeconds: number;
  /** Operations whose responses contain credentials, and so are never stored. */
  exempt: readonly string[];
  /** Headers that other standards require, such as a tenant's. Each value has its own keys. */
  headers?: readonly string[];
  /** The claims that name a caller's tenant. Each value has its own keys too. */
  claims?: readonly string[];
  /** Stores keys in the service's database. Unset in a hand-written app. */
  durable?: (ttlSeconds: number, platform: Platform) => DurableKeys;
}

const ACCEPTABLE_KEY = /^[\x20-\x7e]{1,255}$/;
/** Where an app that checks its own credentials is likely to find them. */
const CREDENTIAL_HEADER = /auth|token|cookie|session|tenant|api-?key|secret|user(?!-agent)/;

/** Runs a write once per caller and `Idempotency-Key`, and replays the response for a repeat. */
export function idempotency(options: IdempotencyOptions, platform: Platform): Middleware {
  const { service, ttlSeconds, exempt, headers = [], claims = [], durable } = options;
  const prefix = `${keyPrefix(service, platform)}idempotency:`;
  const store = keyStore(ttlSeconds, prefix, sharedRedis(platform));
  const database = durable?.(ttlSeconds, platform);
  const mayHaveCommitted = watchCommits(platform);

  const guard = oncePerRequest(async (req, res, next) => {
    const given = String(req.headers['idempotency-key']);
    if (!ACCEPTABLE_KEY.test(given)) throw invalidKey('must be 1 to 255 ASCII characters');
    const context = contextOf(req);
    const tenants = claims.map((name) => claimOf(context.caller?.claims, name));
    const key = digest(
      ownerOf(req),
      given,
      ...headers.map((name) => req.headers[name]),
      ...tenants,
    );
    const fingerprint = fingerprintOf(req, given);
    // The database knows what was written, also after a crash or a commit whose reply was lost.
    const written = await database?.find(key, context.requestId);
    const first = written ?? (await store.claim(key, { fingerprint: fingerprint.value }));
    if (!first) {
      const tracked = database?.track(key, fingerprint, context.requestId);
      context.commitWatcher = tracked;
      record(res, (response) => {
        const answer = context.hasTokens ? { ...response, body: undefined } : response;
        const entry = { fingerprint: fingerprint.value, answer };
        // Such an operation has not run unless its whole body has arrived.
        const isCutShort = context.operation?.readsBytes && fingerprint.value === undefined;
        // If the key was not stored with the write, a failed commit may still have been applied.
        const inDoubt = !tracked?.isStored && mayHaveCommitted(context.thrown);
        const kept = (isFinal(response) && !isCutShort) || inDoubt ? entry : undefined;
        return tracked
          ? Promise.all([store.settle(key, kept), tracked.settle(entry)])
          : store.settle(key, kept);
      });
      return next();
    }

    if (first.fingerprint && first.fingerprint !== (await fingerprint.complete())) {
      throw invalidKey('was already used for another request');
    }
    if (!first.answer && !first.output) {
      throw written
        ? keyConflict('belongs to a request that has written, but not finished', 1)
        : keyInUse();
    }
    if (first.answer && first.answer.body === undefined) {
      throw keyConflict('has a response that was too large to keep, or held tokens');
    }
    res.setHeader('Idempotent-Replayed', 'true');
    if (first.answer) return replay(res, first.answer);
    context.replayed = first.output;
    next();
  });

  return (req, res, next) => {
    if (req.headers['idempotency-key'] === undefined || isSafeMethod(req)) return next();
    return exempt.includes(contextOf(req).operation?.id ?? '') ? next() : guard(req, res, next);
  };
}

function ownerOf(req: Request): unknown {
  return contextOf(req).caller?.id ?? headersWhere(req, (name) => CREDENTIAL_HEADER.test(name));
}

/** A retryable failure frees the key. A timeout does not, since the work may have happened. */
function isFinal({ status, errorCode }: Recording): boolean {
  // The same request may come again with a newer If-Match.
  if (errorCode === 'resource/precondition_failed') return false;
  return status < 500 ? ![401, 408, 429].includes(status) : status === 504;
}

/** Tracks the errors that came from a commit, which may have succeeded with only its reply lost. */
function watchCommits(platform: Platform): (thrown: unknown) => boolean {
  const doubtful = new WeakSet<object>();
  const note = (error: unknown): never => {
    if (error instanceof ServiceError) doubtful.add(error);
    throw error;
  };
  platform.interceptors.storage.push(({ name }, proceed) =>
    name === 'commit' ? proceed().catch(note) : proceed(),
  );
  return (thrown) => thrown instanceof ServiceError && doubtful.has(thrown);
}
