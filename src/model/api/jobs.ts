import type { JobSpec } from '../../spec/types.js';
import type { Claims } from '../claims.js';
import { checkFileName } from '../file-names.js';
import { fileName, identifier } from '../names.js';
import type { Reporter } from '../reporter.js';
import type { Job } from '../service.js';
import { checkId } from './custom-operations.js';
import { inputSchema, transientFields } from './fields.js';

const DEFAULT_ATTEMPTS = 3;

export function jobOf(id: string, spec: JobSpec, where: Reporter, claims: Claims): Job {
  checkId(id, 'a job', where);
  checkFileName(fileName(id), 'job', where.key);
  claims.claim('job', identifier(id), `the job ${id}`, where.key);
  return {
    id,
    description: spec.description,
    payload: inputSchema(transientFields(spec.payload, where.at('payload'))),
    attempts: spec.attempts ?? DEFAULT_ATTEMPTS,
  };
}
