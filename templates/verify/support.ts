import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as EnvFor from '../service/src/engine/http/env-for.js';
import type * as Access from '../service/test/support/access.js';
import type * as Calls from '../service/test/support/checks/calls.js';
import type * as Factory from '../service/test/support/factory.js';
import type * as Contract from '../service/test/support/http/contract.js';
import type * as Exchange from '../service/test/support/http/exchange.js';
import type * as Response from '../service/test/support/http/response.js';
import type * as Inputs from '../service/test/support/inputs.js';
import type * as Service from '../service/test/support/service.js';
import type * as Skip from '../service/test/support/skip.js';
import type { Subject } from '../service/test/support/subject.js';
import type * as UserCode from '../service/test/support/user-code.js';
import { watchMounts } from './routes.js';

/** The exports of a service's own test helpers. */
export type Support = typeof Access &
  typeof Calls &
  typeof Contract &
  typeof EnvFor &
  typeof Exchange &
  typeof Factory &
  typeof Inputs &
  typeof Response &
  typeof Service &
  typeof Skip &
  typeof UserCode & {
    subject: Subject;
    require: NodeJS.Require;
    /** Absent without jobs. */
    jobDefinitions?: Map<string, { run: unknown }>;
    routesOf: ReturnType<typeof watchMounts>;
  };

const MODULES = [
  'spec',
  'access',
  'checks/calls',
  'factory',
  'http/contract',
  'http/exchange',
  'http/response',
  'inputs',
  'service',
  'skip',
  'user-code',
  '../../src/engine/http/env-for',
];

const JOBS = '../../src/domain/job-definitions';

export async function loadSupport(serviceDir: string): Promise<Support> {
  const folder = path.resolve(serviceDir, 'test/support');
  const require = createRequire(path.join(folder, 'spec.ts'));
  // This must come first: the user's modules may mount routers while they load.
  const support = { require, routesOf: watchMounts(require('express')) };
  const hasJobs = existsSync(path.join(folder, `${JOBS}.ts`));
  for (const name of hasJobs ? [...MODULES, JOBS] : MODULES) {
    Object.assign(support, await import(pathToFileURL(path.join(folder, `${name}.ts`)).href));
  }
  return support as Support;
}
