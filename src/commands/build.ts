import { stopOnErrors } from '../diagnostics/stop.js';
import { regenerationWarnings } from '../pipeline/api-changes.js';
import { planBuild, type BuildPlan, type BuiltVersion } from '../pipeline/plan-build.js';
import type { Project } from '../workspace/project.js';
import {
  builtVersion,
  isNewest,
  nextVersion,
  pickVersion,
  selectVersions,
} from '../workspace/versions.js';
import { write } from '../workspace/write.js';
import type {
  BuildOptions,
  GenerateOptions,
  RegenerateOptions,
  VersionOptions,
} from './options.js';
import { inProject, rejectTogether } from './project.js';
import { resultOf, type WriteResult } from './result.js';

export type BuildResult = WriteResult & BuiltVersion;

export interface RegenerateResult extends WriteResult {
  versions: BuiltVersion[];
}

/** Generates a plain service from the specs. */
export function genCode(options: BuildOptions = {}): Promise<BuildResult> {
  return writeVersion(options, (project) => fromSpecs(project, options, false));
}

/** Generates a standardized service from the specs, in one write. */
export function build(options: BuildOptions = {}): Promise<BuildResult> {
  return writeVersion(options, (project) => fromSpecs(project, options, true));
}

/** Standardizes a version that has been generated. */
export function applyStandards(options: GenerateOptions = {}): Promise<BuildResult> {
  return writeVersion(options, (project) => {
    const version = builtVersion(project, options.at);
    // `specs/` describes the newest version; an older one keeps its own API.
    const from = isNewest(version) ? 'project' : 'snapshot';
    const planned = planBuild(version, { ...options, standardized: true, from });
    planned.diagnostics.push(...regenerationWarnings(version, planned.changes));
    return planned;
  });
}

/** Leaves a version as `genCode` would make it from the version's own specs. */
export function removeStandards(options: VersionOptions = {}): Promise<BuildResult> {
  return writeVersion(options, (project) => {
    const version = builtVersion(project, options.at);
    return planBuild(version, { ...options, standardized: false, from: 'snapshot' });
  });
}

/** Rebuilds versions from their own `build/` snapshots, each plain or standardized as it was. */
export function regenerate(options: RegenerateOptions = {}): Promise<RegenerateResult> {
  return inProject(options, async (project) => {
    rejectTogether(options, 'all', 'at');
    const written = await write(project.artifacts, options, () => {
      const plans = selectVersions(project, options, 2).map((version) =>
        planBuild(version, { ...options, from: 'snapshot' }),
      );
      return {
        changes: plans.flatMap(({ changes }) => changes),
        renames: plans.flatMap(({ renames = [] }) => renames),
        diagnostics: stopOnErrors(plans.flatMap(({ diagnostics }) => diagnostics)),
        versions: plans.map(({ built }) => built),
      };
    });
    return { ...resultOf(written, options), versions: written.versions };
  });
}

export function writeVersion(
  options: VersionOptions,
  plan: (project: Project) => BuildPlan,
): Promise<BuildResult> {
  return inProject(options, async (project) => {
    rejectTogether(options, 'next', 'at');
    const written = await write(project.artifacts, options, () => {
      const planned = plan(project);
      stopOnErrors(planned.diagnostics);
      options.onProgress?.('Writing');
      return planned;
    });
    return { ...resultOf(written, options), ...written.built };
  });
}

function fromSpecs(project: Project, options: BuildOptions, standardized: boolean): BuildPlan {
  const version = options.next ? nextVersion(project) : pickVersion(project, options.at);
  return planBuild(version, { ...options, standardized, from: 'project' });
}
