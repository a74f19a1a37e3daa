import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Clock } from '../../src/standards/lab.js';

interface Pending {
  timer: NodeJS.Timeout;
  fire(): void;
  delay: number;
  dueAt: number;
  /** The work that set it, if its waits are skipped. */
  owner: unknown;
}

/** Shorter timers are the housekeeping of libraries, and fire by themselves. */
const MIN_DELAY_MS = 2;
const SETTLING_TURNS = 3;
const skipping = new AsyncLocalStorage<unknown>();

/** Takes over the time of this process until `restore`. */
export function takeClock(): Clock & { restore(): void } {
  const real = { Date, setTimeout, clearTimeout };
  const realMonotonic = performance.now.bind(performance);
  let stopped: { now: number; monotonic: number } | undefined;
  const pending = new Map<unknown, Pending>();
  const now = (): number => stopped?.now ?? real.Date.now();

  globalThis.Date = new Proxy(real.Date, {
    construct: (target, args, derived) =>
      Reflect.construct(target, args.length > 0 ? args : [now()], derived) as object,
    get: (target, key) => (key === 'now' ? now : (Reflect.get(target, key) as unknown)),
  });
  performance.now = () => stopped?.monotonic ?? realMonotonic();
  const tracked = (
    callback: (...args: unknown[]) => void,
    delay = 0,
    ...args: unknown[]
  ): NodeJS.Timeout => {
    const fire = (): void => {
      pending.delete(timer);
      callback(...args);
    };
    const timer = real.setTimeout(fire, delay);
    // Node's own `fetch` has timers too, which must keep to the real time.
    if (delay >= MIN_DELAY_MS && !callerOf(tracked).startsWith('node:'))
      pending.set(timer, { timer, fire, delay, dueAt: now() + delay, owner: skipping.getStore() });
    return timer;
  };
  globalThis.setTimeout = Object.assign(tracked, real.setTimeout);
  globalThis.clearTimeout = (timer) => {
    pending.delete(timer);
    real.clearTimeout(timer);
  };

  const advance = (milliseconds: number): void => {
    stopped = { now: now() + milliseconds, monotonic: performance.now() + milliseconds };
  };
  return {
    advance,
    async skipWaits(work, { earlier = false } = {}) {
      advance(0);
      let isDone = false;
      const done = skipping.run(work, work).finally(() => (isDone = true));
      done.catch(() => undefined);
      const waits: number[] = [];
      for (;;) {
        for (let turn = 0; turn < SETTLING_TURNS && !isDone; turn++) await nextTurn();
        const [next] = [...pending.values()]
          .filter(({ owner }) => earlier || owner === work)
          .sort((one, other) => one.dueAt - other.dueAt);
        if (isDone || !next) break;
        real.clearTimeout(next.timer);
        advance(Math.max(Math.ceil(next.dueAt - now()), 0));
        waits.push(next.delay);
        next.fire();
      }
      if (isDone) await done;
      return waits;
    },
    restore() {
      Object.assign(globalThis, real);
      Reflect.deleteProperty(performance, 'now');
    },
  };
}

/** The file that called a function. Formatting a whole stack would be slow. */
function callerOf(callee: (...args: never[]) => unknown): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, {
    stackTraceLimit: 1,
    prepareStackTrace: (_: Error, [site]: NodeJS.CallSite[]) => site?.getFileName(),
  });
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, callee);
  const file = holder.stack ?? '';
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return file;
}
