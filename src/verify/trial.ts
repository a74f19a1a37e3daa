import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR } from '../files.js';
import type { VersionFiles } from '../pipeline/version-files.js';
import type { NaturalityResult } from '../pipeline/naturality.js';
import type { ExperimentOptions, Findings } from './experiment.js';
import { coverageOf, diagnosticsOf } from './findings.js';
import { checkNaturality } from './naturality.js';
import { install, missingPackages, runTests, typeCheck } from './toolchain.js';

/** The report's entry. */
export interface Verdict extends NaturalityResult {
  failed_steps?: string[];
  seed: number;
  runs: number;
  cases: number;
  requests: number;
  operations_covered: string[];
  operations_not_reached: string[];
}

export interface Trial {
  naturality: Verdict;
  diagnostics: Diagnostic[];
  /** What a step that failed has to show: a tool's output, or curl commands. */
  output: string;
}

const STEPS = {
  install: {
    doing: 'Installing packages',
    run: install,
    fault: 'npm could not install the packages.',
    command: 'npm install',
  },
  types: {
    doing: 'Checking types',
    run: typeCheck,
    fault: 'tsc found type errors.',
    command: 'npx tsc -p test',
  },
  tests: {
    doing: 'Running the tests',
    run: runTests,
    fault: 'vitest found failing tests.',
    command: 'npm test',
  },
};

/** Takes the steps of `verify` in turn, on the files as they are on disk. */
export async function tryOut(
  { version, service, plain, digest }: VersionFiles,
  options: ExperimentOptions,
): Promise<Trial> {
  const { seed, runs, onProgress } = options;
  const serviceDir = version.absolute(SERVICE_DIR);
  const where = version.label(SERVICE_DIR);
  const diagnostics: Diagnostic[] = [];
  const outputs: string[] = [];
  const passes = async (step: keyof typeof STEPS): Promise<boolean> => {
    const { doing, run, fault, command } = STEPS[step];
    onProgress?.(doing);
    const { ok, output } = await run(serviceDir);
    if (ok) return true;
    diagnostics.push(
      diagnostic(
        `verify/${step}`,
        undefined,
        fault,
        `Its output is below. To repeat it, run "${command}" in ${where}.`,
      ),
    );
    outputs.push(output);
    return false;
  };

  const isInstalled = missingPackages(serviceDir).length === 0 || (await passes('install'));
  const canRun = isInstalled && (await passes('types'));
  // After failed tests, the experiment may still give the shortest way to the fault.
  if (canRun) await passes('tests');
  const findings: Findings = canRun
    ? await checkNaturality({ service, serviceDir, plainFiles: plain }, options)
    : { cases: 0, requests: 0, statuses: new Map() };
  if (canRun) diagnostics.push(...diagnosticsOf(service, findings, seed));
  const { message = '', commands = [] } = findings.counterexample ?? {};
  outputs.push([...message.split('\n').slice(1), ...commands].join('\n'));

  const failed = diagnostics.filter(({ severity }) => severity === 'error');
  const { covered, missed } = coverageOf(service, findings);
  const naturality: Verdict = {
    status: failed.length > 0 ? 'failed' : 'passed',
    ...(failed.length > 0 && {
      failed_steps: failed.map(({ code }) => code.replace('verify/', '')),
    }),
    seed,
    runs,
    cases: findings.cases,
    requests: findings.requests,
    operations_covered: covered,
    operations_not_reached: missed,
    digest,
  };
  return { naturality, diagnostics, output: outputs.filter(Boolean).join('\n\n') };
}
