import { createHash, randomBytes } from 'node:crypto';
import type { Caller } from '../../engine/runtime/caller.js';
import type { Platform } from '../../engine/runtime/platform.js';
import { developmentKey } from '../../engine/runtime/signing-keys.js';
import { StartError } from '../../engine/runtime/start-error.js';
import { invalidToken, type Transport, type Verifier } from './credentials.js';
import { assertResolved } from './unresolved.js';

const MIN_LENGTH = 16;
const UNKNOWN_KEY = invalidToken('The key is not in API_KEYS.');

export const apiKeyTransport: Transport = (req, verify, { keyHeader = '' }) => {
  const key = req.headers[keyHeader];
  return typeof key === 'string' ? verify(key) : undefined;
};

/** Checks keys against `API_KEYS`, a list of `KEY`, `NAME:KEY` or `NAME:KEY:SCOPE SCOPE`. */
export function apiKeyVerifier(_rules: object, platform: Platform): Verifier {
  assertResolved('API_KEYS', platform);
  const entries = (platform.variable('API_KEYS') ?? developmentEntry(platform)).split(',');
  // Keyed by hash, so that the look-up's timing does not reveal how close a guess is.
  const callers = new Map<string, Caller>();
  for (const [index, entry] of entries.entries()) {
    if (entry.trim() === '') continue;
    const [first = '', second, ...scopes] = entry.trim().split(':');
    const key = second ?? first;
    const hash = hashOf(key);
    const problem =
      (first === '' && 'has an empty name') ||
      (key.length < MIN_LENGTH && `has a key of fewer than ${MIN_LENGTH} characters`) ||
      (callers.has(hash) && 'repeats a key');
    if (problem) {
      throw new StartError(`Entry ${index + 1} of API_KEYS ${problem}. Write NAME:KEY,NAME:KEY`);
    }
    callers.set(hash, {
      id: second === undefined ? `key-${hash.slice(0, 12)}` : first,
      scopes: scopes.join(':').split(' ').filter(Boolean),
      claims: {},
    });
  }
  return (key) => callers.get(hashOf(key)) ?? UNKNOWN_KEY;
}

function developmentEntry(platform: Platform): string {
  const generate = (): string => randomBytes(24).toString('hex');
  const key = developmentKey('API_KEYS', 'api-key', platform, generate);
  platform.logger.warn({}, 'API_KEYS is not set; the development key is in .data/api-key');
  return `development:${key}`;
}

function hashOf(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}
