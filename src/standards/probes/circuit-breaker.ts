import type { Lab, LabStep } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { need, same } from './assert.js';
import { callWith, TRANSIENT } from './calls.js';

const MAX_CALLS = 1000;

export function circuitBreakerProbes(config: {
  threshold: number;
  timeout_ms: number;
}): ScriptedProbe[] {
  const { threshold, timeout_ms } = config;
  /** How many of `count` calls were let through. */
  const made = async (
    lab: Lab,
    step: Partial<LabStep>,
    count: number,
    error?: object,
  ): Promise<number> => {
    need(count <= MAX_CALLS, 'The threshold is too high to reach.');
    let total = 0;
    for (let call = 0; call < count; call++)
      total += (await callWith(lab, step, () => error)).attempts;
    return total;
  };
  return [
    {
      name: 'stops calling a system that keeps failing, and tries it again later',
      async run(lab) {
        const step = { name: 'failing' };
        lab.clock.advance(0);
        for (const reset of [undefined, { status: 404 }]) {
          await made(lab, step, threshold - 1, TRANSIENT);
          same(await made(lab, step, 1, reset), 1, 'The calls below the threshold');
        }
        same(
          await made(lab, step, threshold + 1, { status: 404 }),
          threshold + 1,
          'The rejected calls',
        );
        same(await made(lab, step, threshold + 1, TRANSIENT), threshold, 'The failing calls');
        same(
          (await callWith(lab, step, () => undefined)).failure,
          'service/unavailable',
          'The error',
        );
        same(await made(lab, { name: 'another' }, 1), 1, 'The calls to another system');
        lab.clock.advance(timeout_ms - 1);
        same(await made(lab, step, 1), 0, 'The calls while it is open');
        lab.clock.advance(2);
        same(await made(lab, step, 2), 2, 'The calls after that');
      },
    },
    {
      name: 'stops calling the database only while its health check fails too',
      async run(lab) {
        const { healthChecks } = (await lab.env()).platform;
        const step = { kind: 'storage' } as const;
        let isUp = true;
        healthChecks.set('database', () =>
          isUp ? Promise.resolve() : Promise.reject(new Error('down')),
        );
        same(
          await made(lab, step, threshold * 2, TRANSIENT),
          threshold * 2,
          'The calls to a healthy one',
        );
        isUp = false;
        same(await made(lab, step, threshold + 1, {}), threshold + 1, 'The calls with a bad query');
        await made(lab, step, threshold - 1, TRANSIENT);
        same(await made(lab, step, 1), 1, 'The calls below the threshold');
        same(
          await made(lab, step, threshold + 2, TRANSIENT),
          threshold,
          'The calls while it is down',
        );
        isUp = true;
        same(await made(lab, step, 1), 1, 'The calls once it is back');
      },
    },
  ];
}
