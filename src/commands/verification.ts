import type { NaturalityResult } from '../pipeline/naturality.js';
import { planBuild } from '../pipeline/plan-build.js';
import { ARTIFACTS_DIR, builtVersion } from '../workspace/versions.js';
import { write } from '../workspace/write.js';
import type { VersionOptions } from './options.js';
import { inProject, stopOnErrors } from './project.js';
import { resultOf, type WriteResult } from './result.js';

/** Puts a result in the report, unless the service has changed since its digest was taken. */
export function recordNaturality(
  options: VersionOptions,
  naturality: NaturalityResult,
): Promise<WriteResult> {
  return inProject(options, async (project) => {
    const written = await write(project.child(ARTIFACTS_DIR), options, () => {
      const version = builtVersion(project.projectDir, options.at);
      const planned = planBuild(version, { standardized: true, from: 'snapshot', naturality });
      stopOnErrors(planned.diagnostics);
      return planned;
    });
    return resultOf(written, options);
  });
}
