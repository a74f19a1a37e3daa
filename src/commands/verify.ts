import { checkVersion } from '../check/version.js';
import { diagnostic, hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { badUsage, stopOnErrors } from '../diagnostics/stop.js';
import { planBuild } from '../pipeline/plan-build.js';
import { versionFiles, type VersionFiles } from '../pipeline/version-files.js';
import type { NaturalityResult } from '../report/report.js';
import { runVerification, type Verification } from '../verify/index.js';
import { builtVersion, type Version } from '../workspace/versions.js';
import { assertNotInterrupted } from '../workspace/write.js';
import { writeVersion } from './build.js';
import type { ProjectOptions, VersionOptions } from './options.js';
import { inProject } from './project.js';
import type { WriteResult } from './result.js';

export interface VerifyOptions extends ProjectOptions {
  /** Such as `v2`; by default the newest version. */
  at?: string;
  /** The same seed produces the same requests. By default 1. */
  seed?: number;
  /** How many random sequences of requests to try. By default 25. */
  runs?: number;
  /** Leaves the report as it is, and returns the diff. */
  dryRun?: boolean;
}

/** `naturality` is recorded in the report only if the files are those that the specs generate. */
export interface VerifyResult extends Verification, Omit<WriteResult, 'diagnostics' | 'backup'> {
  ok: boolean;
  version: string;
}

const MAX_SEED = 2 ** 31 - 1;
const MAX_RUNS = 100_000;
/** After these findings, there is nothing to run. */
const FATAL = ['check/not-standardized', 'check/missing', 'workspace/bad-package'];

/** Type-checks a version, runs its tests and the naturality check, and records the result. */
export function verify(options: VerifyOptions = {}): Promise<VerifyResult> {
  return inProject(options, async (project) => {
    const { seed, runs } = seedAndRuns(options);
    const { onProgress } = options;
    assertNotInterrupted(project.artifacts);
    const version = builtVersion(project, options.at);
    onProgress?.(`Checking ${version.id}`);
    const drift = driftOf(version);
    stopOnErrors(drift.filter(({ code }) => FATAL.includes(code)));

    const files = versionFiles(version);
    const verification = await runVerification(files, { seed, runs, onProgress });
    if (drift.length === 0 && hasChanged(files)) {
      const message = `${version.id} was changed while it was being verified.`;
      drift.push(diagnostic('verify/changed', undefined, message, 'Run verify again.'));
    }
    const isTried = !verification.diagnostics.some(({ code }) => code === 'verify/install');
    const written =
      drift.length === 0 && isTried
        ? await recordNaturality({ ...options, at: version.id }, verification.naturality)
        : { changes: [] };
    const diagnostics = [...drift, ...verification.diagnostics];
    return {
      ...written,
      ...verification,
      diagnostics,
      ok: !hasErrors(diagnostics),
      version: version.id,
    };
  });
}

/** Writes a result to the report, unless the service has changed since its digest was taken. */
export async function recordNaturality(
  options: VersionOptions,
  naturality: NaturalityResult,
): Promise<Pick<WriteResult, 'changes' | 'diff'>> {
  const { changes, diff } = await writeVersion(
    { cwd: options.cwd, dryRun: options.dryRun },
    (project) => planBuild(builtVersion(project, options.at), { from: 'snapshot', naturality }),
  );
  return { changes, diff };
}

/** The errors that `check` finds, except a stale result, which this run replaces. */
function driftOf(version: Version): Diagnostic[] {
  return [...checkVersion(version)].filter(
    ({ code, severity }) => severity === 'error' && code !== 'check/stale-verification',
  );
}

function hasChanged({ version, digest }: VersionFiles): boolean {
  return versionFiles(version).digest !== digest;
}

/** Applies the defaults. Throws for a value that is out of range. */
export function seedAndRuns({ seed = 1, runs = 25 }: VerifyOptions): {
  seed: number;
  runs: number;
} {
  assertInteger('seed', seed, 0, MAX_SEED);
  assertInteger('runs', runs, 0, MAX_RUNS);
  return { seed, runs };
}

function assertInteger(name: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw badUsage(
    `--${name} must be a whole number from ${min} to ${max}.`,
    'Give one, or leave it out.',
  );
}
