import type { Wiring, WiringContext } from '../standard.js';

/** A hand-written app has no `env.outbound`, so a standard that wraps calls has to provide one. */
export function outboundWirings({ target }: WiringContext): Wiring[] {
  if (target !== 'app') return [];
  const factory = 'enableOutbound';
  return [{ slot: 'effect', file: 'outbound.ts', factory, takesPlatform: true, options: {} }];
}
