import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';

/** In characters. The middleware of one app has about 100,000. */
const MAX_SIZE = 4_000_000;

const results = new LRUCache<string, string>({
  maxSize: MAX_SIZE,
  sizeCalculation: (text, key) => text.length + key.length,
});

/** The apps of one run share most of their middleware. `inputs` must be all that `make` reads. */
export function cached(inputs: unknown[], make: () => string): string {
  const key = hash('sha256', JSON.stringify(inputs), 'base64');
  const known = results.get(key);
  if (known !== undefined) return known;
  const text = make();
  results.set(key, text);
  return text;
}
