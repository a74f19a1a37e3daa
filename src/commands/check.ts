import { requiredFindings } from '../check/required.js';
import { checkVersion } from '../check/version.js';
import { hasErrors, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { ordered } from '../diagnostics/render.js';
import type { Project } from '../workspace/project.js';
import { selectVersions } from '../workspace/versions.js';
import { assertNotInterrupted } from '../workspace/write.js';
import type { ProjectOptions } from './options.js';
import { inProject, rejectTogether } from './project.js';

export interface CheckOptions extends ProjectOptions {
  /** Such as `v2`; by default the newest version. */
  at?: string;
  all?: boolean;
  /** A file, folder or package that the project's transformations.yaml must extend. */
  require?: string;
}

export interface CheckResult {
  /** No error was found. Warnings do not fail the check. */
  ok: boolean;
  /** 1 for findings; 2 for bad usage or a bad spec. */
  exitCode: 0 | 1 | 2;
  /** The versions that were checked. */
  checked: string[];
  diagnostics: Diagnostic[];
}

/** The CI gate. Read-only. Problems are returned as diagnostics, not thrown. */
export function check(options: CheckOptions = {}): Promise<CheckResult> {
  return runCheck(options, (project) => {
    rejectTogether(options, 'all', 'at');
    assertNotInterrupted(project.artifacts);
    const versions = selectVersions(project, options, 1);
    return new Map(versions.map((version) => [version.id, () => checkVersion(version)]));
  });
}

/** Runs the checks that `select` returns, by name. One that throws does not stop the others. */
export async function runCheck(
  options: CheckOptions,
  select: (project: Project) => Map<string, () => Iterable<Diagnostic>>,
): Promise<CheckResult> {
  const checked: string[] = [];
  const diagnostics: Diagnostic[] = [];
  let isBadInput = false;
  const collect = (error: unknown): void => {
    if (!(error instanceof StdgenError)) throw error;
    diagnostics.push(...error.diagnostics);
    isBadInput ||= error.exitCode === 2;
  };
  await inProject(options, async (project) => {
    if (options.require !== undefined)
      diagnostics.push(...requiredFindings(project, options.require));
    for (const [name, findings] of select(project)) {
      checked.push(name);
      options.onProgress?.(`Checking ${name}`);
      try {
        for (const found of findings()) diagnostics.push(found);
      } catch (error) {
        collect(error);
      }
    }
  }).catch(collect);
  const ok = !hasErrors(diagnostics);
  return { ok, exitCode: ok ? 0 : isBadInput ? 2 : 1, checked, diagnostics: ordered(diagnostics) };
}
