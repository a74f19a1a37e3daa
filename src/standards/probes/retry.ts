import assert from 'node:assert/strict';
import type { LabStep } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { operationsIn } from '../view.js';
import { need, same } from './assert.js';
import { callWith, TRANSIENT } from './calls.js';

const MAX_DELAY_MS = 30_000;

interface RetryConfig {
  max_attempts: number;
  backoff: 'constant' | 'exponential' | 'fibonacci';
  base_delay_ms: number;
}

function growthOf(backoff: RetryConfig['backoff'], retry: number): number {
  if (backoff === 'constant' || retry < 1) return 1;
  if (backoff === 'exponential') return 2 ** retry;
  return retry < 2 ? 1 : growthOf(backoff, retry - 1) + growthOf(backoff, retry - 2);
}

export function retryProbes({
  max_attempts,
  backoff,
  base_delay_ms,
}: RetryConfig): ScriptedProbe[] {
  return [
    {
      name: 'repeats a call after a transient error, and waits longer as configured',
      async run(lab) {
        const { attempts, failure, waits } = await callWith(
          lab,
          { repeatable: true },
          () => TRANSIENT,
        );
        need(failure !== 'service/timeout', 'The timeout comes before the last attempt.');
        if (failure !== 'service/unavailable')
          same(attempts, max_attempts, 'The number of attempts');
        assert(failure, 'A call that always fails has succeeded');
        for (const [retry, wait] of waits.slice(0, 10).entries()) {
          const least = Math.min(base_delay_ms * growthOf(backoff, retry), MAX_DELAY_MS);
          assert(
            wait >= least && wait <= least * 1.25,
            `Wait ${retry + 1} is ${wait} ms, not about ${least}`,
          );
        }
      },
    },
    {
      name: 'repeats nothing that is not repeatable, was rejected or is out of its scope',
      async run(lab) {
        const once = (error: object) => (attempt: number) => (attempt === 1 ? error : undefined);
        const tries = async (step: Partial<LabStep>, error: object): Promise<number> =>
          (await callWith(lab, { repeatable: true, ...step }, once(error))).attempts;
        const repeated = await tries({}, { status: 503 });
        need(
          repeated === Math.min(max_attempts, 2) || undefined,
          'Another standard ends the call first.',
        );
        same(await tries({ repeatable: false }, TRANSIENT), 1, 'The attempts of an unsafe call');
        same(await tries({}, { status: 404 }), 1, 'The attempts after a 404');
        const covered = operationsIn(lab.scope, lab.service);
        for (const operation of lab.service.operations) {
          const attempts = await tries({ operationId: operation.id }, TRANSIENT);
          same(
            attempts,
            covered.includes(operation) ? repeated : 1,
            `The attempts in ${operation.id}`,
          );
        }
      },
    },
  ];
}
