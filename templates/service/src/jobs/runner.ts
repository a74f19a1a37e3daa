import type { CoreEnv } from '../domain/core/core-env.js';
import type { QueuedJob } from '../domain/core/job-queue.js';
import { unwrap, type Verdict } from '../domain/core/result.js';
import { withDefaults } from '../schema/defaults.js';
import type { Schema } from '../schema/schema.js';
import { Shapes } from '../schema/shape.js';

export const CONCURRENCY = 10;
/** The wait before the second attempt. It doubles for each further one. */
export const FIRST_RETRY_MS = 1000;

export interface JobDefinition<Env extends CoreEnv> {
  run: (env: Env, payload: never) => Promise<Verdict>;
  attempts: number;
  payload: Schema;
}

/** Runs single attempts, for either queue. */
export interface JobRunner {
  attemptsOf(job: QueuedJob): number;
  /** Rejects if the attempt fails. Attempts count from 1. */
  attempt(job: QueuedJob, attempt: number): Promise<void>;
}

export function jobRunner<Env extends CoreEnv>(
  definitions: ReadonlyMap<string, JobDefinition<Env>>,
  rootEnv: () => Env,
): JobRunner {
  const shapes = new Shapes({});
  const attemptsOf = ({ name }: QueuedJob): number => definitions.get(name)?.attempts ?? 1;
  return {
    attemptsOf,
    async attempt(job, attempt) {
      const { name, requestId } = job;
      const env = rootEnv().forCall({ requestId, logFields: { job: name, attempt } });
      try {
        const definition = definitions.get(name);
        if (!definition) throw new Error('This version of the service has no such job');
        const payload = withDefaults(JSON.parse(job.payload), shapes.of(definition.payload));
        const verdict = await definition.run(env, payload as never);
        if (verdict) unwrap(verdict);
        env.logger.info({}, 'job done');
      } catch (err) {
        if (attempt < attemptsOf(job))
          env.logger.warn({ err }, 'job failed, and will be tried again');
        else env.logger.error({ err }, 'job failed for good');
        throw err;
      }
    },
  };
}
