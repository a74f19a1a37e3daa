import { checkVersion } from '../check/version.js';
import { diagnostic, hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { tryOut, type Trial } from '../verify/trial.js';
import { ARTIFACTS_DIR, builtVersion, type Version } from '../workspace/versions.js';
import { assertNotInterrupted } from '../workspace/write.js';
import type { ProjectOptions } from './options.js';
import { badUsage, inProject, stopOnErrors } from './project.js';
import type { WriteResult } from './result.js';
import { recordNaturality } from './verification.js';
import { versionFiles, type VersionFiles } from '../pipeline/version-files.js';

export interface VerifyOptions extends ProjectOptions {
  /** Such as `v2`; by default the newest version. */
  at?: string;
  /** The same seed gives the same requests. By default 1. */
  seed?: number;
  /** How many random sequences of requests to try. By default 25. */
  runs?: number;
  /** Leaves the report as it is, and gives the diff. */
  dryRun?: boolean;
}

/** `naturality` is recorded in the report only if the files are those that the specs give. */
export interface VerifyResult extends Trial, Omit<WriteResult, 'diagnostics' | 'backup'> {
  ok: boolean;
  version: string;
}

const LARGEST_SEED = 2 ** 31 - 1;
const MOST_RUNS = 100_000;
/** Without these, there is nothing to run. */
const FATAL = ['check/not-standardized', 'check/missing', 'workspace/bad-package'];

/** Type-checks a version, runs its tests and the naturality check, and records the result. */
export function verify(options: VerifyOptions = {}): Promise<VerifyResult> {
  return inProject(options, async (project) => {
    const { seed, runs } = seedAndRuns(options);
    const { onProgress } = options;
    assertNotInterrupted(project.child(ARTIFACTS_DIR));
    const version = builtVersion(project.projectDir, options.at);
    onProgress?.(`Checking ${version.id}`);
    const drift = driftOf(version);
    stopOnErrors(drift.filter(({ code }) => FATAL.includes(code)));

    const files = versionFiles(project.projectDir, version.id);
    const trial = await tryOut(files, { seed, runs, onProgress });
    if (drift.length === 0 && hasChanged(files)) {
      const message = `${version.id} was changed while it was being verified.`;
      drift.push(diagnostic('verify/changed', undefined, message, 'Run verify again.'));
    }
    const isTried = !trial.diagnostics.some(({ code }) => code === 'verify/install');
    const written =
      drift.length === 0 && isTried
        ? await recordNaturality({ ...options, at: version.id }, trial.naturality)
        : { changes: [] };
    const diagnostics = [...drift, ...trial.diagnostics];
    return { ...written, ...trial, diagnostics, ok: !hasErrors(diagnostics), version: version.id };
  });
}

/** What `check` finds, but for the result that this run is about to replace. */
function driftOf(version: Version): Diagnostic[] {
  return [...checkVersion(version)].filter(
    ({ code, severity }) => severity === 'error' && code !== 'check/stale-verification',
  );
}

function hasChanged({ version, digest }: VersionFiles): boolean {
  return versionFiles(version.projectDir, version.id).digest !== digest;
}

/** With their defaults. Throws for one that is out of range. */
export function seedAndRuns({ seed = 1, runs = 25 }: VerifyOptions): {
  seed: number;
  runs: number;
} {
  assertWhole('seed', seed, 0, LARGEST_SEED);
  assertWhole('runs', runs, 0, MOST_RUNS);
  return { seed, runs };
}

function assertWhole(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw badUsage(
    `--${name} must be a whole number from ${least} to ${most}.`,
    'Give one, or leave it out.',
  );
}
