import { CronExpressionParser } from 'cron-parser';
import type { JobSpec } from '../../spec/types.js';
import type { Claims } from '../claims.js';
import { checkFileName } from '../file-names.js';
import { fileName, identifier } from '../names.js';
import { quoted, type Reporter } from '../reporter.js';
import type { Job } from '../service.js';
import { checkId } from './custom-operations.js';
import { inputSchema, transientFields } from './fields.js';

const DEFAULT_ATTEMPTS = 3;
const PATTERN = /^(@(hourly|daily|weekly|monthly|yearly|annually)|\S+( \S+){4,5})$/;

export function jobOf(id: string, spec: JobSpec, where: Reporter, claims: Claims): Job {
  checkId(id, 'a job', where);
  checkFileName(fileName(id), 'job', where.key);
  claims.claim('job', identifier(id), `the job ${id}`, where.key);
  const payload = inputSchema(transientFields(spec.payload, where.at('payload')));
  const [needed] = payload.required ?? [];
  if (spec.schedule !== undefined && needed !== undefined) {
    const message = `A schedule sends no payload, but ${needed} is required.`;
    const { key } = where.at('payload', needed);
    key.report('job/invalid-schedule', message, 'Give it a default, or make it optional.');
  }
  return {
    id,
    description: spec.description,
    payload,
    attempts: spec.attempts ?? DEFAULT_ATTEMPTS,
    schedule: scheduleOf(spec, where),
  };
}

function scheduleOf({ schedule, timezone }: JobSpec, where: Reporter): Job['schedule'] {
  const invalid = (key: string, message: string, remedy: string): undefined =>
    void where.at(key).report('job/invalid-schedule', message, remedy);
  if (schedule === undefined) {
    if (timezone === undefined) return undefined;
    return invalid('timezone', 'There is no schedule to read in this zone.', 'Add a schedule.');
  }
  const [pattern, tz] = [schedule.trim().replace(/\s+/g, ' '), timezone ?? 'UTC'];
  if (!isTimeZone(tz)) {
    const remedy = 'Use a name from the tz database, such as Europe/Berlin.';
    return invalid('timezone', `${quoted(tz)} is not a time zone.`, remedy);
  }
  const problem = problemWith(pattern);
  if (!problem) return { pattern, tz };
  const remedy = 'Write minute, hour, day, month and weekday, as in "30 3 * * 1-5".';
  return invalid('schedule', `${quoted(schedule)} is not a schedule: ${problem}.`, remedy);
}

function isTimeZone(timeZone: string): boolean {
  try {
    // Only some versions of Node take an offset, such as +01:00.
    return /^[A-Z]/i.test(new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

function problemWith(pattern: string): string | undefined {
  // The parser would fill in missing fields, and make a typo run every minute.
  if (!PATTERN.test(pattern)) return 'it must have five fields, or six';
  if (/\bH\b/.test(pattern)) return 'H would pick another time each time';
  try {
    CronExpressionParser.parse(pattern, { tz: 'UTC', currentDate: new Date(0) }).next();
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}
