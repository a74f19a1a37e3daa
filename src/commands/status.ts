import { today } from '../check/waivers.js';
import { candidateAt } from '../status/candidate.js';
import { impactOn, serviceImpact } from '../status/impact.js';
import { serviceStatus } from '../status/service.js';
import type { ImpactResult, ServiceRow, StatusResult } from '../status/types.js';
import { visitProjects, type Visit } from '../status/visit.js';
import { TOOL_VERSION } from '../tool.js';
import { checkProject } from './check-project.js';
import type { ProjectOptions } from './options.js';
import { inProject, rejectTogether } from './project.js';

export interface StatusOptions extends ProjectOptions {
  /** The folders to search, from `cwd`. By default, `cwd` itself. */
  dirs?: readonly string[];
  /** A file, folder or package that each project must extend. */
  require?: string;
  /** A file, folder or package to try in place of the spec that each project extends. */
  contract?: string;
}

/**
 * Describes every project below the folders or, with `contract`, what that would do to each.
 * Read-only. It throws only for bad usage, or if there is no project.
 */
export function status(options: StatusOptions & { contract: string }): Promise<ImpactResult>;
export function status(options?: StatusOptions & { contract?: undefined }): Promise<StatusResult>;
export function status(options: StatusOptions): Promise<StatusResult | ImpactResult>;
export async function status(options: StatusOptions = {}): Promise<StatusResult | ImpactResult> {
  rejectTogether(options, 'contract', 'require');
  const { cwd = '.', contract } = options;
  if (contract === undefined) {
    return collect(options, async (visit, date) => {
      const { diagnostics } = await checkProject(visit);
      return serviceStatus(visit, diagnostics, date);
    });
  }
  const candidate = candidateAt(cwd, contract);
  const result = await collect(options, (visit) =>
    serviceImpact(visit, async () => {
      if (visit.failure) throw visit.failure;
      const isApp = visit.kind === 'hand-written';
      return inProject({ cwd: visit.dir }, (project) => impactOn(project, isApp, candidate));
    }),
  );
  return { contract, ...result };
}

async function collect<Row extends ServiceRow>(
  options: StatusOptions,
  rowOf: (visit: Visit, date: string) => Promise<Row>,
): Promise<StatusResult<Row>> {
  const date = today();
  const services: Row[] = [];
  for (const visit of visitProjects(options, options.cwd ?? '.')) {
    // A slice of a string keeps the whole file that it is from in memory, and a copy does not.
    services.push(structuredClone(await rowOf(visit, date)));
  }
  return { ok: services.every(({ ok }) => ok), date, tool: TOOL_VERSION, services };
}
