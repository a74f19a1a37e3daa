/** A first-in, first-out mutex. */
export class Lock {
  #held = false;
  readonly #waiting = new Set<() => void>();

  /** Rejects if the signal aborts or the limit passes first. */
  async acquire(signal?: AbortSignal, limit?: { ms: number; error: () => Error }): Promise<void> {
    signal?.throwIfAborted();
    if (!this.#held) {
      this.#held = true;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const stopWaiting = (): void => {
        this.#waiting.delete(enter);
        signal?.removeEventListener('abort', leave);
        clearTimeout(timer);
      };
      const enter = (): void => {
        stopWaiting();
        resolve();
      };
      const leave = (): void => {
        stopWaiting();
        reject(signal?.aborted ? signal.reason : limit?.error());
      };
      const timer = limit && setTimeout(leave, limit.ms);
      this.#waiting.add(enter);
      signal?.addEventListener('abort', leave);
    });
  }

  release(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#held = false;
  }

  async hold<Value>(work: () => Promise<Value>): Promise<Value> {
    await this.acquire();
    try {
      return await work();
    } finally {
      this.release();
    }
  }
}

/** One mutex per key, kept only while it is held or awaited. */
export class KeyedLock {
  readonly #locks = new Map<string, { lock: Lock; users: number }>();

  /** Returns the function that releases the lock. */
  async acquire(key: string, signal?: AbortSignal): Promise<() => void> {
    const entry = this.#locks.get(key) ?? { lock: new Lock(), users: 0 };
    this.#locks.set(key, entry);
    entry.users++;
    const leave = (): void => void (--entry.users === 0 && this.#locks.delete(key));
    await entry.lock.acquire(signal).catch((error: unknown) => {
      leave();
      throw error;
    });
    return () => {
      leave();
      entry.lock.release();
    };
  }
}
