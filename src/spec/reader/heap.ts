import v8 from 'node:v8';
import vm from 'node:vm';
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { SourceText } from '../../diagnostics/source-text.js';

const STEPS_BETWEEN_CHECKS = 16_384;
/** Fractions of the heap. Above the first, V8 gives up once collecting takes most of its time. */
const MAX_USED = 0.78;
const MAX_WITH_RESERVED = 0.92;
/** Keeps a nearly full heap from being collected at every check. */
const SLACK = 1.04;

/**
 * Node aborts when its heap is full, and nothing can catch that. A file's memory use depends on its
 * density more than on its size, so the heap is measured while the file is read.
 */
export class HeapWatch {
  #steps = 0;

  /** Call it for each small step. `reserved` is the bytes that later work is known to need. */
  isFull(reserved = 0): boolean {
    if (++this.#steps % STEPS_BETWEEN_CHECKS !== 0) return false;
    if (fullness(reserved) < SLACK) return false;
    collectGarbage();
    return fullness(reserved) > 1;
  }
}

export function outOfMemory(source: SourceText, offset: number): Diagnostic {
  const mebibytes = Math.round(v8.getHeapStatistics().heap_size_limit / 2 ** 20);
  const message = `The file has too many values for Node's heap of ${mebibytes} MiB, and memory ran out here.`;
  const remedy = `Shorten it, or allow more memory, such as with NODE_OPTIONS=--max-old-space-size=${Math.max(4096, 2 * mebibytes)}.`;
  return diagnostic('spec/limit', source.locate(offset), message, remedy);
}

/** 1 is full. Garbage counts until it is collected. */
function fullness(reserved: number): number {
  const { used_heap_size: used, heap_size_limit: limit } = v8.getHeapStatistics();
  const young = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  // The limit counts three semispaces, which cannot hold long-lived data. `new_space` is two.
  const room = limit - 1.5 * (young?.space_size ?? 0);
  return Math.max(used / MAX_USED, (used + reserved) / MAX_WITH_RESERVED) / room;
}

function collectGarbage(): void {
  v8.setFlagsFromString('--expose-gc');
  (vm.runInNewContext('gc') as () => void)();
}
