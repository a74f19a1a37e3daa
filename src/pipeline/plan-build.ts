import { serviceLockFindings } from '../workspace/lock-file.js';
import type { ApiDiff } from '../diff/change.js';
import { SERVICE_DIR } from '../files.js';
import type { NaturalityResult } from './naturality.js';
import type { Report } from '../report/report.js';
import { planVersion } from '../workspace/plan.js';
import { readState } from '../workspace/state.js';
import { SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import type { Plan } from '../workspace/write.js';
import { breakingWarnings, changesSinceOrigin } from './api-changes.js';
import { loadService } from './load.js';
import type { GenerateOptions } from '../commands/options.js';
import { renderOutput } from './output.js';
import { specsFolderFor } from './specs-folder.js';

export interface BuiltVersion {
  /** Such as `v1`. */
  version: string;
  /** The npm project, relative to the project folder. */
  serviceDir: string;
  standardized: boolean;
  /** The version that this new one took the migrations and the user's files from. */
  cutFrom?: string;
  /** How its API differs from that version's. */
  apiDiff?: ApiDiff;
  report?: Report;
}

export interface BuildPlan extends Plan {
  built: BuiltVersion;
}

interface PlanOptions extends GenerateOptions {
  standardized: boolean;
  /** `project` is `specs/` if there is one; `snapshot` is the version's own `build/`. */
  from: 'project' | 'snapshot';
  naturality?: NaturalityResult;
  dataMigration?: string;
}

/** From the specs to the changes on disk. A bad spec throws; conflicts are in the diagnostics. */
export function planBuild(version: Version, options: PlanOptions): BuildPlan {
  const { standardized, force = false } = options;
  options.onProgress?.(`Reading the specs for ${version.id}`);
  const state = readState(version);
  const own = version.label(SNAPSHOT_DIR);
  const specsDir = options.from === 'snapshot' ? own : specsFolderFor(state);
  const loaded = loadService(version.projectDir, specsDir);
  const snapshot = specsDir === own ? undefined : loaded.specs.snapshot;
  const rendered = renderOutput(loaded.service, state, { ...options, snapshot });
  const planned = planVersion(state, rendered.output, force);
  return {
    changes: planned.changes,
    diagnostics: [
      ...loaded.diagnostics,
      ...rendered.diagnostics,
      ...planned.diagnostics,
      ...serviceLockFindings('workspace/lock-file', state, planned.changes),
      ...breakingWarnings(state, loaded, planned.changes),
    ],
    built: {
      version: version.id,
      serviceDir: version.label(SERVICE_DIR),
      standardized,
      cutFrom: state.origin?.version.id,
      apiDiff: changesSinceOrigin(state, loaded.service),
      report: rendered.report,
    },
  };
}
