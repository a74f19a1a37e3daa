import type { CoreEnv } from '../resources/core-env.js';
import type { QueuedJob } from '../resources/job-queue.js';
import { unwrap, type OptionalResult } from '../resources/result.js';
import { withDefaults } from '../schema/defaults.js';
import type { Schema } from '../schema/schema.js';
import { Shapes } from '../schema/shape.js';

export const CONCURRENCY = 10;
/** The wait before the second attempt. It doubles for each further one. */
export const FIRST_RETRY_MS = 1000;

/** A cron pattern, and the time zone that it is read in. */
export interface Schedule {
  pattern: string;
  tz: string;
}

export interface JobDefinition<Env extends CoreEnv> {
  run: (env: Env, payload: never) => Promise<OptionalResult>;
  attempts: number;
  payload: Schema;
  schedule?: Schedule;
}

/** How the earlier attempts at a job ended. */
export interface History {
  failures: number;
  /** Attempts whose process died. */
  interruptions: number;
}

export interface Failure {
  error: unknown;
  isFinal: boolean;
}

/** Runs single attempts, from the database or from Redis, and logs how each ends. */
export interface JobRunner {
  readonly names: readonly string[];
  /** By the name of the job. */
  readonly schedules: ReadonlyMap<string, Schedule>;
  attemptsOf(job: QueuedJob): number;
  attempt(job: QueuedJob, history: History, attempts?: number): Promise<Failure | undefined>;
}

export function jobRunner<Env extends CoreEnv>(
  definitions: ReadonlyMap<string, JobDefinition<Env>>,
  rootEnv: () => Env,
): JobRunner {
  const shapes = new Shapes({});
  const attemptsOf = ({ name }: QueuedJob): number => definitions.get(name)?.attempts ?? 1;
  return {
    names: [...definitions.keys()],
    schedules: new Map(
      [...definitions].flatMap(([name, { schedule }]) => (schedule ? [[name, schedule]] : [])),
    ),
    attemptsOf,
    async attempt(job, { failures, interruptions }, attempts = attemptsOf(job)) {
      const { name, requestId } = job;
      const attempt = failures + interruptions + 1;
      const env = rootEnv().forCall({ requestId, logFields: { job: name, attempt } });
      // A crash does not use up an attempt, but a job that keeps causing one must stop eventually.
      const keepsCrashing = interruptions > attempts;
      try {
        if (keepsCrashing) throw new Error(`The job was interrupted ${interruptions} times`);
        const definition = definitions.get(name);
        if (!definition) throw new Error('This version of the service has no such job');
        if (interruptions > 0) env.logger.warn({ interruptions }, 'job was interrupted before');
        const payload = withDefaults(JSON.parse(job.payload), shapes.of(definition.payload));
        const result = await definition.run(env, payload as never);
        if (result) unwrap(result);
        env.logger.info({}, 'job done');
        return undefined;
      } catch (err) {
        const isFinal = keepsCrashing || failures + 1 >= attempts;
        if (isFinal) env.logger.error({ err }, 'job failed for good');
        else env.logger.warn({ err }, 'job failed, and will be tried again');
        return { error: err, isFinal };
      }
    },
  };
}

/** The job that a schedule starts. */
export function scheduledJob(name: string): QueuedJob {
  return { name, payload: '{}', requestId: undefined };
}
