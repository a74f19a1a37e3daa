import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR } from '../files.js';
import type { VersionFiles } from '../pipeline/version-files.js';
import type { ExperimentOptions } from './experiment.js';
import { diagnosticsOf } from './findings.js';
import { hasFailed } from './proof.js';
import { evidenceOf, type ReportEntry } from './report-entry.js';
import { noResults, runExperiments } from './services.js';
import { install, missingPackages, runTests, typeCheck } from './toolchain.js';

export type { ReportEntry };

export interface Verification {
  naturality: ReportEntry;
  diagnostics: Diagnostic[];
  /** The output of the failed steps: a tool's log, or curl commands. */
  output: string;
}

const STEPS = {
  install: {
    progress: 'Installing packages',
    run: install,
    message: 'npm could not install the packages.',
    command: 'npm install',
  },
  types: {
    progress: 'Checking types',
    run: typeCheck,
    message: 'tsc found type errors.',
    command: 'npx tsc -p test',
  },
  tests: {
    progress: 'Running the tests',
    run: runTests,
    message: 'vitest found failing tests.',
    command: 'npm test',
  },
};

/** Runs the steps of `verify` in order, on the files as they are on disk. */
export async function runVerification(
  { version, service, plain, digest }: VersionFiles,
  options: ExperimentOptions,
): Promise<Verification> {
  const { seed, runs, onProgress } = options;
  const serviceDir = version.absolute(SERVICE_DIR);
  const where = version.label(SERVICE_DIR);
  const diagnostics: Diagnostic[] = [];
  const outputs: string[] = [];
  const passes = async (step: keyof typeof STEPS): Promise<boolean> => {
    const { progress, run, message, command } = STEPS[step];
    onProgress?.(progress);
    const { ok, output } = await run(serviceDir);
    if (ok) return true;
    const remedy = `Its output is below. To repeat it, run "${command}" in ${where}.`;
    diagnostics.push(diagnostic(`verify/${step}`, undefined, message, remedy));
    outputs.push(output);
    return false;
  };

  const isInstalled = missingPackages(serviceDir).length === 0 || (await passes('install'));
  const canRun = isInstalled && (await passes('types'));
  // After failed tests, the experiment may still find a minimal reproduction.
  if (canRun) await passes('tests');
  const findings = canRun
    ? await runExperiments({ service, serviceDir, plainFiles: plain }, options)
    : noResults();
  if (canRun) diagnostics.push(...diagnosticsOf(service, findings, seed));
  const { message = '', commands = [] } = findings.counterexample ?? {};
  outputs.push(findings.cells.find(hasFailed)?.detail ?? '');
  outputs.push([...message.split('\n').slice(1), ...commands].join('\n'));

  const failed = diagnostics.filter(({ severity }) => severity === 'error');
  const naturality: ReportEntry = {
    status: failed.length > 0 ? 'failed' : 'passed',
    ...(failed.length > 0 && {
      failed_steps: [...new Set(failed.map(({ code }) => code.replace('verify/', '')))],
    }),
    seed,
    runs,
    ...evidenceOf(service, findings),
    digest,
  };
  return { naturality, diagnostics, output: outputs.filter(Boolean).join('\n\n') };
}
