import { checkVersion } from '../check/version.js';
import { hasErrors, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { ordered } from '../diagnostics/render.js';
import { ARTIFACTS_DIR, selectVersions } from '../workspace/versions.js';
import { assertNotInterrupted } from '../workspace/write.js';
import type { ProjectOptions } from './options.js';
import { inProject, rejectTogether } from './project.js';

export interface CheckOptions extends ProjectOptions {
  /** Such as `v2`; by default the newest version. */
  at?: string;
  all?: boolean;
}

export interface CheckResult {
  /** No error was found. Warnings do not fail the check. */
  ok: boolean;
  /** 1 for findings; 2 for bad usage or a bad spec. */
  exitCode: 0 | 1 | 2;
  /** The versions that were looked at. */
  checked: string[];
  diagnostics: Diagnostic[];
}

/** The CI gate. It writes nothing, and gives every problem in its result instead of throwing. */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const checked: string[] = [];
  const diagnostics: Diagnostic[] = [];
  let isBadInput = false;
  const collect = (error: unknown): void => {
    if (!(error instanceof StdgenError)) throw error;
    diagnostics.push(...error.diagnostics);
    isBadInput ||= error.exitCode === 2;
  };
  await inProject(options, async (project) => {
    rejectTogether(options, 'all', 'at');
    assertNotInterrupted(project.child(ARTIFACTS_DIR));
    for (const version of selectVersions(project.projectDir, options, 1)) {
      checked.push(version.id);
      options.onProgress?.(`Checking ${version.id}`);
      try {
        for (const found of checkVersion(version)) diagnostics.push(found);
      } catch (error) {
        collect(error);
      }
    }
  }).catch(collect);
  const ok = !hasErrors(diagnostics);
  return { ok, exitCode: ok ? 0 : isBadInput ? 2 : 1, checked, diagnostics: ordered(diagnostics) };
}
