import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import type { Platform } from '../../engine/runtime/platform.js';

const MAX_AGE_MS = 600_000;
/** The minimum time between fetches that callers can trigger. */
const COOLDOWN_MS = 10_000;
/** How long keys are trusted while their issuer cannot be reached. */
const MAX_STALE_MS = 86_400_000;
const FETCH_TIMEOUT_MS = 3000;

export interface PublishedKey {
  key: KeyObject;
  id?: string;
  algorithm?: unknown;
}

/** The keys that an issuer publishes, fetched when first needed and again as they rotate. */
export class KeySet<Key> {
  #keys: Key[] = [];
  #fetchedAt = -Infinity;
  #quietUntil = 0;
  #fetching: Promise<void> | undefined;

  constructor(
    private readonly url: string,
    private readonly prepare: (published: PublishedKey[]) => Key[],
    private readonly platform: Platform,
  ) {}

  /** The keys that `matches` accepts; undefined if the issuer's keys are not known. */
  async find(matches: (key: Key) => boolean): Promise<Key[] | undefined> {
    const known = this.#trusted()?.filter(matches) ?? [];
    const due = Date.now() - this.#fetchedAt > MAX_AGE_MS;
    if ((due || known.length === 0) && !this.#fetching && Date.now() >= this.#quietUntil) {
      if (!due) this.#quietUntil = Date.now() + COOLDOWN_MS;
      this.#fetching = this.#fetch().finally(() => (this.#fetching = undefined));
    }
    // A renewal runs in the background, so a slow issuer delays only tokens with unknown keys.
    if (known.length > 0) return known;
    await this.#fetching;
    return this.#trusted()?.filter(matches);
  }

  #trusted(): Key[] | undefined {
    return Date.now() - this.#fetchedAt > MAX_STALE_MS ? undefined : this.#keys;
  }

  async #fetch(): Promise<void> {
    try {
      const response = await fetch(this.url, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
      if (!response.ok) throw new Error(`JWKS_URL responded with ${response.status}`);
      const { keys } = (await response.json()) as { keys?: unknown };
      if (!Array.isArray(keys)) throw new Error('JWKS_URL returned no list of keys');
      this.#keys = this.prepare((keys as JsonWebKey[]).flatMap(signingKey));
      this.#fetchedAt = Date.now();
    } catch (err) {
      this.#quietUntil = Date.now() + COOLDOWN_MS;
      this.platform.logger.warn({ err }, 'the keys at JWKS_URL could not be fetched');
    }
  }
}

/** A key set may also contain encryption keys, and types that Node cannot read. */
function signingKey(jwk: JsonWebKey): PublishedKey[] {
  try {
    if (jwk.use !== undefined && jwk.use !== 'sig') return [];
    if (Array.isArray(jwk.key_ops) && !jwk.key_ops.includes('verify')) return [];
    const id = typeof jwk.kid === 'string' ? jwk.kid : undefined;
    return [{ key: createPublicKey({ key: jwk, format: 'jwk' }), id, algorithm: jwk.alg }];
  } catch {
    return [];
  }
}
