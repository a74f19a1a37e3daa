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

/** Returns a function that enqueues the jobs that are due, for a service without Redis. */
export function tableScheduler(
  storage: Storage,
  schedules: ReadonlyMap<string, Schedule>,
): () => Promise<void> {
  /** When each is next due, as far as this instance knows. It saves a query every second. */
  const known = new Map<string, string>();
  return async () => {
    if (known.size === 0) {
      // A schedule that comes back later must not look overdue.
      const ids = [...schedules].map((each) => idOf(...each));
      const db = systemQueryBuilder<Tables>(storage);
      await db.deleteFrom('_schedules').where('id', 'not in', ids).execute();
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

function idOf(name: string, { pattern, tz }: Schedule): string {
  return `${name} ${tz} ${pattern}`;
}
