// What the probes of the standards around storage and outbound calls share.
import type { Lab, LabStep } from '../lab.js';
import { failureOf } from './assert.js';

export const TRANSIENT = { code: 'ECONNRESET' };

let names = 0;

/** Makes one call. Each attempt fails with the properties that `errors` gives, if it gives any. */
export async function callWith(
  lab: Lab,
  step: Partial<LabStep>,
  errors: (attempt: number) => object | undefined,
): Promise<{ attempts: number; failure?: string; waits: number[] }> {
  const { platform } = await lab.env();
  const whole: LabStep = { kind: 'outbound', name: `probe-${++names}`, repeatable: false, ...step };
  let attempts = 0;
  let failure: string | undefined;
  const work = async (): Promise<void> => {
    const error = errors(++attempts);
    if (error) throw Object.assign(new Error('a planted failure'), error);
  };
  const waits = await lab.clock.skipWaits(async () => {
    failure = await failureOf(platform.run(whole, work));
  });
  return { attempts, failure, waits };
}
