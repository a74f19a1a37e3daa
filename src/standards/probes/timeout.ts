import type { ScriptedProbe } from '../probe.js';
import { failureOf, hasError, need, same } from './assert.js';

/** A longer jump of the clock would time out the probe's own request. */
const MAX_TIMEOUT_MS = 120_000;

export function timeoutProbes({ default_ms }: { default_ms: number }): ScriptedProbe[] {
  const hang = (signal?: AbortSignal): Promise<never> =>
    new Promise((_, reject) =>
      signal?.addEventListener('abort', () => reject(signal.reason as Error)),
    );
  return [
    {
      name: 'responds with 504 to a request that takes too long, and aborts its work',
      async run(lab) {
        need(default_ms <= MAX_TIMEOUT_MS, 'The limit is too long to wait for.');
        const call = await lab.call();
        const seen: { waits?: number[]; signal?: AbortSignal } = {};
        lab.clock.advance(0);
        const response = await lab.send(call, {
          async during(proceed, env) {
            seen.signal = env.signal;
            if (env.signal)
              seen.waits = await lab.clock.skipWaits(() => failureOf(hang(env.signal)), { earlier: true });
            // Work that ignores the signal must do no harm by finishing late.
            return proceed();
          },
        });
        hasError(response, 'service/timeout', 'A request that hangs');
        same(
          [seen.waits?.at(-1), seen.signal?.aborted],
          [default_ms, true],
          'The wait, and whether it aborted,',
        );
      },
    },
    {
      name: 'gives up on a call that takes too long, or whose request has ended',
      async run(lab) {
        const { platform } = await lab.env();
        const step = { kind: 'outbound', name: 'probe', repeatable: false } as const;
        const seen: { failure?: string; signal?: AbortSignal } = {};
        const ignoring = (signal?: AbortSignal): Promise<never> => ((seen.signal = signal), hang());
        const waits = await lab.clock.skipWaits(async () => {
          seen.failure = await failureOf(platform.run(step, ignoring));
        });
        same(
          [seen.failure, waits, seen.signal?.aborted],
          ['service/timeout', [default_ms], true],
          'The error, the wait and whether it aborted',
        );

        const request = new AbortController();
        const ended = await lab.clock.skipWaits(() =>
          failureOf(
            platform.run({ ...step, name: 'other', signal: request.signal }, (signal) => {
              queueMicrotask(() => request.abort(new Error('ended')));
              return hang(signal);
            }),
          ),
        );
        same(ended, [], 'The wait after its request has ended');
      },
    },
  ];
}
