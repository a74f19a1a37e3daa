import { randomUUID } from 'node:crypto';
import { storableJson } from '../../engine/pipeline/recording.js';
import type { Storage, StorageCall } from '../../engine/resources/storage.js';
import type { Platform } from '../../engine/runtime/platform.js';
import { databaseOf } from '../../engine/sql/database.js';
import { KeyTable } from '../../engine/sql/idempotency-keys.js';
import { keyInUse } from './errors.js';
import type { DurableKeys, Entry } from './store.js';

const PURGE_EVERY_MS = 60_000;

/** Stores each key in the transaction of its write, so that both commit or neither does. */
export function storedKeys(ttlSeconds: number, platform: Platform): DurableKeys {
  const tableFor = (call: StorageCall): KeyTable =>
    new KeyTable(databaseOf(platform).storageFor(call));
  let purgedAt = Date.now();
  const purgeIfDue = (): void => {
    if (Date.now() - purgedAt < PURGE_EVERY_MS) return;
    purgedAt = Date.now();
    // After a failure, the next purge removes them.
    tableFor({ quiet: true })
      .removeExpired()
      .catch(() => undefined);
  };

  return {
    async find(key, requestId) {
      purgeIfDue();
      const entry = await tableFor({ requestId }).find(key);
      return entry === undefined ? undefined : (JSON.parse(entry) as Entry);
    },

    track(key, fingerprint, requestId) {
      const holder = randomUUID();
      let state: 'unstored' | 'stored' | 'complete' = 'unstored';
      return {
        get isStored() {
          return state !== 'unstored';
        },
        async onCommit(storage: Storage, hasWritten, output) {
          if (state === 'complete' || !(hasWritten || output)) return;
          const entry: Entry = { fingerprint: fingerprint.value };
          const whole = output && storableJson({ ...entry, output });
          const text = whole ?? JSON.stringify(entry);
          if (!(await new KeyTable(storage).take(key, holder, text, ttlSeconds))) throw keyInUse();
          state = whole ? 'complete' : 'stored';
        },
        async settle(entry) {
          const lacksResponse = state === 'stored';
          state = 'complete';
          if (!lacksResponse) return;
          const table = tableFor({ requestId });
          await table.update(key, holder, JSON.stringify(entry)).catch((err: unknown) => {
            platform.logger.warn({ err }, 'the response for an Idempotency-Key was not stored');
          });
        },
      };
    },
  };
}
