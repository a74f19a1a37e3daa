import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Clock } from '../../src/standards/lab.js';

interface Pending {
  timer: NodeJS.Timeout;
  fire(): void;
  delay: number;
  dueAt: number;
}

/** Shorter timers are the housekeeping of libraries, and fire by themselves. */
const MIN_DELAY_MS = 2;
const SETTLING_TURNS = 3;

/** Takes over the time of this process until `restore`. */
export function takeClock(): Clock & { restore(): void } {
  const real = { Date, setTimeout, clearTimeout };
  const realMonotonic = performance.now.bind(performance);
  let stopped: { now: number; monotonic: number } | undefined;
  const pending = new Map<unknown, Pending>();
  const now = (): number => stopped?.now ?? real.Date.now();

  globalThis.Date = new Proxy(real.Date, {
    construct: (target, args, derived) => Reflect.construct(target, args.length > 0 ? args : [now()], derived) as object,
    get: (target, key) => (key === 'now' ? now : (Reflect.get(target, key) as unknown)),
  });
  performance.now = () => stopped?.monotonic ?? realMonotonic();
  const tracked = (callback: (...args: unknown[]) => void, delay = 0, ...args: unknown[]): NodeJS.Timeout => {
    const fire = (): void => {
      pending.delete(timer);
      callback(...args);
    };
    const timer = real.setTimeout(fire, delay);
    // Node's own `fetch` has timers too, which must keep to the real time.
    const isNodes = new Error().stack?.split('\n')[2]?.includes('node:internal');
    if (delay >= MIN_DELAY_MS && !isNodes) pending.set(timer, { timer, fire, delay, dueAt: now() + delay });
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
      if (!earlier) pending.clear();
      advance(0);
      let isDone = false;
      const done = work().finally(() => (isDone = true));
      done.catch(() => undefined);
      const waits: number[] = [];
      for (;;) {
        for (let turn = 0; turn < SETTLING_TURNS && !isDone; turn++) await nextTurn();
        const [next] = [...pending.values()].sort((one, other) => one.dueAt - other.dueAt);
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
