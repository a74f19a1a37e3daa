import type { ApiDiff } from '../diff/change.js';
import type { Report } from '../report/report.js';
import type { Plan } from '../workspace/change.js';
import { planVersion } from '../workspace/plan.js';
import { SPECS_DIR } from '../workspace/project.js';
import { readState, type VersionState } from '../workspace/state.js';
import { SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import { breakingWarnings, changesSinceOrigin } from './api-changes.js';
import { loadService, type LoadOptions } from './load.js';
import { renderOutput, type OutputOptions } from './output.js';

export interface BuiltVersion {
  /** Such as `v1`. */
  version: string;
  /** The npm project, relative to the project folder. */
  serviceDir: string;
  standardized: boolean;
  /** For a new version: the one from which it took the migrations and the user's files. */
  cutFrom?: string;
  /** How its API differs from that version's. */
  apiDiff?: ApiDiff;
  report?: Report;
}

export interface BuildPlan extends Plan {
  built: BuiltVersion;
}

interface PlanOptions extends Omit<OutputOptions, 'snapshot' | 'standardized'>, LoadOptions {
  /** By default, the version stays as it is. */
  standardized?: boolean;
  /** `project` reads `specs/` if it exists; `snapshot` reads the version's own `build/`. */
  from: 'project' | 'snapshot';
}

/** Plans a build, from the specs to the changes on disk. Throws for a bad spec, not a conflict. */
export function planBuild(version: Version, options: PlanOptions): BuildPlan {
  options.onProgress?.(`Reading the specs for ${version.id}`);
  const state = readState(version);
  const { standardized = state.manifest?.standardized ?? true, force, adoption } = options;
  const own = version.label(SNAPSHOT_DIR);
  const specsDir = options.from === 'snapshot' ? own : specsFolderFor(state);
  const loaded = loadService(version.projectDir, specsDir, 'service', options);
  const snapshot = specsDir === own ? undefined : loaded.specs.snapshot;
  const rendered = renderOutput(loaded.service, state, { ...options, standardized, snapshot });
  const planned = planVersion(state, rendered.output, { force, only: adoption?.file });
  return {
    ...planned,
    diagnostics: [
      ...loaded.diagnostics,
      ...rendered.diagnostics,
      ...planned.diagnostics,
      ...breakingWarnings(state, loaded, planned.changes),
    ],
    built: {
      version: version.id,
      serviceDir: version.targetDir,
      standardized,
      cutFrom: state.origin?.version.id,
      apiDiff: changesSinceOrigin(state, loaded.service),
      report: rendered.report,
    },
  };
}

/** `specs/` if it exists; otherwise the version's `build/`, or its predecessor's. */
function specsFolderFor({ version, origin }: VersionState): string {
  if (version.project.has(SPECS_DIR)) return SPECS_DIR;
  const holder = [version, origin?.version].find((each) => each?.has(SNAPSHOT_DIR));
  return holder?.label(SNAPSHOT_DIR) ?? SPECS_DIR;
}
