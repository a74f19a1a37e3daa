import type { Folder } from '../workspace/folder.js';
import { readManifest } from '../workspace/manifest.js';
import { ARTIFACTS_DIR, builtVersion, isNewest, nextVersion } from '../workspace/versions.js';
import { pickVersion, selectVersions } from '../workspace/versions.js';
import { write } from '../workspace/write.js';
import type {
  BuildOptions,
  GenerateOptions,
  RegenerateOptions,
  VersionOptions,
} from './options.js';
import { planBuild, type BuildPlan, type BuiltVersion } from '../pipeline/plan-build.js';
import { inProject, rejectTogether, stopOnErrors } from './project.js';
import { resultOf, type WriteResult } from './result.js';
import { apiChanges } from '../pipeline/specs-folder.js';

export type BuildResult = WriteResult & BuiltVersion;

export interface RegenerateResult extends WriteResult {
  versions: BuiltVersion[];
}

/** Specs → a plain service. */
export function genCode(options: BuildOptions = {}): Promise<BuildResult> {
  return writeVersion(options, (project) => fromSpecs(project, options, false));
}

/** Specs → a standardized service, in one write. */
export function build(options: BuildOptions = {}): Promise<BuildResult> {
  return writeVersion(options, (project) => fromSpecs(project, options, true));
}

/** Standardizes a version that has been generated. */
export function applyStandards(options: GenerateOptions = {}): Promise<BuildResult> {
  return writeVersion(options, (project) => {
    const version = builtVersion(project.projectDir, options.at);
    // `specs/` describes the newest version; an older one keeps its own API.
    const from = isNewest(version) ? 'project' : 'snapshot';
    const planned = planBuild(version, { ...options, standardized: true, from });
    if (from === 'project') planned.diagnostics.push(...apiChanges(version, planned.changes));
    return planned;
  });
}

/** Leaves a version as `genCode` would make it from the version's own specs. */
export function removeStandards(options: VersionOptions = {}): Promise<BuildResult> {
  return writeVersion(options, (project) =>
    planBuild(builtVersion(project.projectDir, options.at), {
      ...options,
      standardized: false,
      from: 'snapshot',
    }),
  );
}

/** Rebuilds versions from their own `build/` snapshots, each plain or standardized as it was. */
export function regenerate(options: RegenerateOptions = {}): Promise<RegenerateResult> {
  return inProject(options, async (project) => {
    rejectTogether(options, 'all', 'at');
    const written = await write(project.child(ARTIFACTS_DIR), options, () => {
      const plans = selectVersions(project.projectDir, options, 2).map((version) => {
        const standardized = readManifest(version)?.standardized ?? true;
        return planBuild(version, { ...options, standardized, from: 'snapshot' });
      });
      return {
        changes: plans.flatMap(({ changes }) => changes),
        diagnostics: stopOnErrors(plans.flatMap(({ diagnostics }) => diagnostics)),
        versions: plans.map(({ built }) => built),
      };
    });
    return { ...resultOf(written, options), versions: written.versions };
  });
}

export function writeVersion(
  options: VersionOptions,
  plan: (project: Folder) => BuildPlan,
): Promise<BuildResult> {
  return inProject(options, async (project) => {
    rejectTogether(options, 'next', 'at');
    const written = await write(project.child(ARTIFACTS_DIR), options, () => {
      const planned = plan(project);
      stopOnErrors(planned.diagnostics);
      options.onProgress?.('Writing');
      return planned;
    });
    return { ...resultOf(written, options), ...written.built };
  });
}

function fromSpecs(
  { projectDir }: Folder,
  options: BuildOptions,
  standardized: boolean,
): BuildPlan {
  const version = options.next ? nextVersion(projectDir) : pickVersion(projectDir, options.at);
  return planBuild(version, { ...options, standardized, from: 'project' });
}
