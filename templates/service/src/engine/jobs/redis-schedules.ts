import { randomUUID } from 'node:crypto';
import type { JobsOptions, Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { QueuedJob } from '../resources/job-queue.js';
import { scheduledJob, type JobRunner } from './runner.js';

/** How often an instance renews its claims, and sets the schedules that Redis lacks. */
const SYNC_MS = 60_000;
const CLAIM_MS = 2.5 * SYNC_MS;

/**
 * Keeps BullMQ's job schedulers in step with this build. Each running instance claims its own, and
 * only unclaimed ones are changed or removed, so the builds of a rolling deploy leave each other's.
 */
export class RedisSchedules {
  readonly syncMs = SYNC_MS;

  readonly #instance = randomUUID();
  readonly #key: string;

  constructor(
    private readonly queue: Queue<QueuedJob>,
    private readonly redis: Redis,
    private readonly schedules: JobRunner['schedules'],
    private readonly optionsFor: (job: QueuedJob) => JobsOptions,
  ) {
    this.#key = queue.toKey('schedule-claims');
  }

  async sync(): Promise<void> {
    if (this.redis.status !== 'ready') throw new Error('Redis is unreachable');
    const claimed = await this.#renewClaims();
    const kept = new Set<string>();
    for (const { key, pattern, tz, template } of await this.queue.getJobSchedulers()) {
      // Setting one again would drop a run that fell due while no instance was up.
      if (claimed.has(claimOf(key, pattern, tz, template?.opts?.attempts))) kept.add(key);
      else if (!this.schedules.has(key)) await this.queue.removeJobScheduler(key);
    }
    for (const [name, schedule] of this.schedules) {
      if (kept.has(name)) continue;
      const data = scheduledJob(name);
      await this.queue.upsertJobScheduler(name, schedule, {
        name,
        data,
        opts: this.optionsFor(data),
      });
    }
  }

  /** If this fails, the claims run out by themselves. */
  async release(): Promise<void> {
    for (const claim of this.#ownClaims()) await this.redis.zrem(this.#key, claim).catch(() => 0);
  }

  /** Returns the claims of all running instances. */
  async #renewClaims(): Promise<Set<string>> {
    const now = Date.now();
    for (const claim of this.#ownClaims()) await this.redis.zadd(this.#key, now + CLAIM_MS, claim);
    await this.redis.zremrangebyscore(this.#key, 0, now);
    const all = await this.redis.zrange(this.#key, 0, -1);
    return new Set(all.map((claim) => claim.slice(this.#instance.length)));
  }

  #ownClaims(): string[] {
    return [...this.schedules].map(([name, { pattern, tz }]) => {
      const { attempts } = this.optionsFor(scheduledJob(name));
      return this.#instance + claimOf(name, pattern, tz, attempts);
    });
  }
}

function claimOf(name: string, pattern?: string, tz?: string, attempts?: number): string {
  return JSON.stringify([name, pattern, tz, attempts]);
}
