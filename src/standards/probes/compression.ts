import type { ScriptedProbe } from '../probe.js';
import { need, same } from './assert.js';

export function compressionProbes({ min_bytes }: { min_bytes: unknown }): ScriptedProbe[] {
  return [
    {
      name: 'compresses long text for a caller who accepts that',
      async outside({ send, paths }) {
        const least = need(typeof min_bytes === 'number' && min_bytes, 'min_bytes is a variable.');
        let hasCompressed = false;
        for (const path of paths.slice(0, 5)) {
          const as = (encoding: string): ReturnType<typeof send> =>
            send({ path, headers: { 'accept-encoding': encoding } });
          const [plain, packed] = [await as('identity'), await as('gzip')];
          same(plain.headers['content-encoding'], undefined, `Unasked, the encoding of ${path}`);
          const length = Number(plain.headers['content-length']);
          // A timestamp or a counter may carry the second response across the limit.
          if (plain.body === undefined || !(Math.abs(length - least) > 20)) continue;
          const expected = length > least ? 'gzip' : undefined;
          same(packed.headers['content-encoding'], expected, `The encoding of ${length} bytes`);
          hasCompressed ||= length > least;
        }
        need(hasCompressed, 'No JSON response is long enough.');
      },
    },
  ];
}
