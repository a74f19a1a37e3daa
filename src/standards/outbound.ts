import type { Wiring, WiringContext } from './standard.js';

const WRAP_CALLS = ['tracing', 'circuit_breaker', 'retry', 'timeout'];

/** A hand-written app has no `env.outbound`, so the first standard that wraps calls gives it one. */
export function outboundWirings(id: string, { service, target }: WiringContext): Wiring[] {
  const first = service.standards.find(({ standard }) => WRAP_CALLS.includes(standard.id));
  if (target !== 'app' || first?.standard.id !== id) return [];
  return [
    {
      slot: 'effect',
      file: 'outbound.ts',
      factory: 'enableOutbound',
      takesPlatform: true,
      options: {},
    },
  ];
}
