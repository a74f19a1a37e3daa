import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CoreEnv } from '../resources/core-env.js';
import { keepRunning } from '../runtime/background.js';

/** Runs `task` a moment from now, outside the request's transaction and its time. */
export function detach<Env extends CoreEnv>(
  env: Env,
  failure: string,
  task: (env: Env) => Promise<unknown>,
): void {
  const own = env.forCall({ requestId: env.requestId, logFields: env.call.logFields });
  const done = sleep(randomInt(10, 50)).then(() => task(own));
  keepRunning(own, failure, done);
}
