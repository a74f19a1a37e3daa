import path from 'node:path';
import { appFindings } from '../app/check.js';
import { locateApp, type EntryOption } from '../app/locate.js';
import { renderApp } from '../app/output.js';
import { loadAppSpecs } from '../app/specs.js';
import { formsOf, ownScriptsOf, resultChanges } from '../app/verification.js';
import { diagnostic, hasErrors } from '../diagnostics/diagnostic.js';
import { badUsage, stopOnErrors } from '../diagnostics/stop.js';
import type { NaturalityResult } from '../report/report.js';
import { runExperiment, type Experiment } from '../verify/app/experiment.js';
import { findingsOf, type AppVerification } from '../verify/app/findings.js';
import { readHar } from '../verify/app/har.js';
import { LAST_LINE, StartFailure } from '../verify/app/process.js';
import { staticRoutes } from '../verify/remote/routes.js';
import type { Plan } from '../workspace/change.js';
import type { Project } from '../workspace/project.js';
import { assertNotInterrupted, write } from '../workspace/write.js';
import type { ProjectOptions } from './options.js';
import { inProject } from './project.js';
import { resultOf, type WriteResult } from './result.js';

export interface VerifyAppOptions extends ProjectOptions, EntryOption {
  /** The shell command that starts the app on `PORT`. It runs in a copy of the project folder. */
  start: string;
  /** A HAR file of more requests to compare, from the project folder. */
  requests?: string;
  /** Leaves the report as it is, and returns the diff. */
  dryRun?: boolean;
}

/** `naturality` is recorded in the report only if `check --app` finds no error. */
export interface VerifyAppResult extends AppVerification, Omit<WriteResult, 'backup'> {
  ok: boolean;
}

/** After these findings, there is nothing to run. */
const FATAL = ['app/not-standardized', 'check/missing', 'workspace/bad-package'];

/** Compares a hand-written app with and without its standards, and records the result. */
export function verifyApp(options: VerifyAppOptions): Promise<VerifyAppResult> {
  return inProject(options, async (root) => {
    const { start: command, requests, onProgress } = options;
    if (!command?.trim()) throw badUsage('--start needs a command.', 'Give one like "npm start".');
    const recorded = requests === undefined ? [] : readHar(path.resolve(root.projectDir, requests));
    assertNotInterrupted(root);
    onProgress?.('Reading the app');
    const loaded = loadAppSpecs(root);
    const { service } = loaded;
    const app = locateApp(root, options);
    // A stale result is what this run replaces.
    const drift = appFindings(root, app, loaded).filter(
      ({ code, severity }) => severity === 'error' && code !== 'check/stale-verification',
    );
    stopOnErrors(drift.filter(({ code }) => FATAL.includes(code)));

    const digest = renderApp(app, service).digest();
    const verification = await verificationOf(digest, {
      ...formsOf(app, LAST_LINE),
      projectDir: root.projectDir,
      entry: app.entry,
      staticRoutes: staticRoutes(ownScriptsOf(app)),
      service,
      command,
      recorded,
      onProgress,
    });
    const { naturality } = verification;
    const written: WriteResult =
      naturality && drift.length === 0
        ? resultOf(await write(root, options, () => planResult(root, options, naturality)), options)
        : { changes: [], diagnostics: [] };
    const diagnostics = [...drift, ...written.diagnostics, ...verification.diagnostics];
    return { ...written, ...verification, diagnostics, ok: !hasErrors(diagnostics) };
  });
}

async function verificationOf(digest: string, experiment: Experiment): Promise<AppVerification> {
  try {
    return findingsOf(await runExperiment(experiment), digest);
  } catch (error) {
    if (!(error instanceof StartFailure)) throw error;
    const { message, remedy, output } = error;
    return { diagnostics: [diagnostic('verify/start', undefined, message, remedy)], output };
  }
}

function planResult(root: Project, options: EntryOption, result: NaturalityResult): Plan {
  const changes = resultChanges(locateApp(root, options), loadAppSpecs(root).service, result);
  if (changes) return { changes, diagnostics: [] };
  const message = 'The app was changed while it was being verified.';
  const changed = diagnostic('verify/changed', undefined, message, 'Run verify again.');
  return { changes: [], diagnostics: [changed] };
}
