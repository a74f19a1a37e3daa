import type { Logger } from './logger.js';
import type { Platform } from './platform.js';

/** Lets `task` run on after its request. A stop waits for it, and logs `failure` if it rejects. */
export function keepRunning(
  { platform, logger }: { platform: Platform; logger: Logger },
  failure: string,
  task: Promise<unknown>,
): void {
  const running = platform.shared(runningTasks);
  const done: Promise<unknown> = task
    .catch((err: unknown) => logger.error({ err }, failure))
    .finally(() => running.delete(done));
  running.add(done);
}

function runningTasks(platform: Platform): Set<Promise<unknown>> {
  const running = new Set<Promise<unknown>>();
  platform.onStop(() => Promise.all(running));
  return running;
}
