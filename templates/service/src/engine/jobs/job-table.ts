import { sql, type Kysely } from 'kysely';
import { v7 as uuidV7 } from 'uuid';
import type { QueuedJob } from '../resources/job-queue.js';
import type { Row, Storage } from '../resources/storage.js';
import type { TableShape } from '../sql/migration.js';
import { systemQueryBuilder } from '../sql/query-builder.js';

/** Stores each job from its commit until Redis has it, or until it has ended. */
export const JOBS_TABLE: TableShape = {
  name: '_jobs',
  columns: [
    { name: 'name', type: 'text' },
    { name: 'payload', type: 'text' },
    { name: 'request_id', type: 'text', nullable: true },
    { name: 'run_at', type: 'text' },
    { name: 'starts', type: 'integer' },
    { name: 'failures', type: 'integer' },
  ],
  indexes: [{ columns: ['run_at', 'id'] }],
};

export interface JobRow extends Row {
  name: string;
  payload: string;
  request_id: string | null;
  /** When it is due. While it runs, that is the end of its lease. */
  run_at: string;
  starts: number;
  failures: number;
}

export function jobIn({ name, payload, request_id }: JobRow): QueuedJob {
  return { name, payload, requestId: request_id ?? undefined };
}

export class JobTable {
  readonly #db: Kysely<{ _jobs: JobRow }>;

  constructor(storage: Storage) {
    this.#db = systemQueryBuilder(storage);
  }

  async insert({ name, payload, requestId }: QueuedJob): Promise<void> {
    const now = inMs(0);
    const times = { created_at: now, updated_at: now, run_at: now };
    const job = { id: uuidV7(), name, payload, request_id: requestId ?? null };
    await this.#db
      .insertInto('_jobs')
      .values({ ...job, ...times, starts: 0, failures: 0 })
      .execute();
  }

  due(names: readonly string[], limit: number): Promise<JobRow[]> {
    return this.#db
      .selectFrom('_jobs')
      .selectAll()
      .where('run_at', '<=', inMs(0))
      .where('name', 'in', names)
      .orderBy('run_at')
      .orderBy('id')
      .limit(limit)
      .execute();
  }

  /** Leases the jobs, and returns those that no other instance claimed first. */
  claim(ids: readonly string[], leaseMs: number): Promise<JobRow[]> {
    return this.#db
      .updateTable('_jobs')
      .set({ starts: sql`starts + 1`, run_at: inMs(leaseMs) })
      .where('id', 'in', ids)
      .where('run_at', '<=', inMs(0))
      .returningAll()
      .execute();
  }

  /** Does nothing to a job that has been claimed or has failed since `claim` returned this row. */
  async postpone({ id, starts, failures }: JobRow, ms: number, hasFailed = false): Promise<void> {
    await this.#db
      .updateTable('_jobs')
      .set({ run_at: inMs(ms), failures: failures + Number(hasFailed) })
      .where((where) => where.and({ id, starts, failures }))
      .execute();
  }

  async remove(ids: readonly string[]): Promise<void> {
    await this.#db.deleteFrom('_jobs').where('id', 'in', ids).execute();
  }
}

function inMs(ms: number): string {
  return new Date(Date.now() + ms).toISOString();
}
