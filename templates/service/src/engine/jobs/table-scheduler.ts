import { CronExpressionParser } from 'cron-parser';
import type { Row, Storage } from '../resources/storage.js';
import type { TableShape } from '../sql/migration.js';
import { systemQueryBuilder } from '../sql/query-builder.js';
import { JobTable } from './job-table.js';
import { scheduledJob, type Schedule } from './runner.js';

/** When each schedule is next due. A changed schedule is another row. */
export const SCHEDULES_TABLE: TableShape = {
  name: '_schedules',
  columns: [{ name: 'next_at', type: 'text' }],
  indexes: [],
};

type Tables = { _schedules: Row & { next_at: string } };

/** A running instance that has a schedule would have moved its time on by then. */
const ABANDONED_MS = 60_000;

/** Returns a function that enqueues the jobs that are due, for a service without Redis. */
export function tableScheduler(
  storage: Storage,
  schedules: ReadonlyMap<string, Schedule>,
): () => Promise<void> {
  /** When each is next due, as far as this instance knows. It saves a query every second. */
  const known = new Map<string, string>();
  let sweptAt = -Infinity;
  return async () => {
    if (Date.now() - sweptAt > ABANDONED_MS) {
      await removeAbandoned(
        storage,
        [...schedules].map((each) => idOf(...each)),
      );
      sweptAt = Date.now();
    }
    for (const [name, schedule] of schedules) {
      const now = new Date().toISOString();
      if ((known.get(name) ?? now) > now) continue;
      const advanced = storage.transaction(
        (inner) => advance(inner, name, schedule, now),
        () => true,
      );
      known.set(name, await advanced);
    }
  };
}

/** Only the instance that moves the time on enqueues the job. Returns the next time. */
async function advance(
  storage: Storage,
  name: string,
  schedule: Schedule,
  now: string,
): Promise<string> {
  const db = systemQueryBuilder<Tables>(storage);
  const id = idOf(name, schedule);
  const options = { tz: schedule.tz, currentDate: new Date(now) };
  const next = CronExpressionParser.parse(schedule.pattern, options).next().toDate();
  const times = { updated_at: now, next_at: next.toISOString() };
  await db
    .insertInto('_schedules')
    .values({ id, created_at: now, ...times })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const moved = await db
    .updateTable('_schedules')
    .set(times)
    .where('id', '=', id)
    .where('next_at', '<=', now)
    .returning('id')
    .execute();
  if (moved.length > 0) await new JobTable(storage).insert(scheduledJob(name));
  const stored = db.selectFrom('_schedules').select('next_at').where('id', '=', id);
  return (await stored.executeTakeFirstOrThrow()).next_at;
}

/** So that a schedule that a build has dropped does not look overdue if it comes back. */
async function removeAbandoned(storage: Storage, ownIds: readonly string[]): Promise<void> {
  await systemQueryBuilder<Tables>(storage)
    .deleteFrom('_schedules')
    .where('id', 'not in', ownIds)
    .where('next_at', '<', new Date(Date.now() - ABANDONED_MS).toISOString())
    .execute();
}

function idOf(name: string, { pattern, tz }: Schedule): string {
  return `${name} ${tz} ${pattern}`;
}
