import { posix } from 'node:path';
import { lockFindings } from '../workspace/lock-file.js';
import type { CheckResult } from '../commands/check.js';
import type { ProjectOptions } from '../commands/options.js';
import { inProject } from '../commands/project.js';
import type { Code } from '../diagnostics/catalogue.js';
import { diagnostic, hasErrors, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { ordered } from '../diagnostics/render.js';
import { inspectStandards } from '../inject/index.js';
import type { Folder } from '../workspace/folder.js';
import { assertNotInterrupted } from '../workspace/write.js';
import { locateApp, type EntryOption } from './locate.js';
import { renderApp, targetOf } from './output.js';
import { compareOwned, inTheWay, type Difference } from './owned.js';
import { loadAppSpecs } from './specs.js';
import { REPORT_FILE } from './walk.js';

const APPLY = 'Run "stdgen apply-standards --app".';

/** The CI gate for a hand-written app. It writes nothing, and throws for no problem of the app. */
export async function checkApp(options: ProjectOptions & EntryOption = {}): Promise<CheckResult> {
  try {
    const { entry, found } = await inProject(options, async (root) => findDrift(root, options));
    const ok = !hasErrors(found);
    return { ok, exitCode: ok ? 0 : 1, checked: [entry], diagnostics: ordered(found) };
  } catch (error) {
    if (!(error instanceof StdgenError)) throw error;
    return { ok: false, exitCode: error.exitCode, checked: [], diagnostics: error.diagnostics };
  }
}

function findDrift(root: Folder, options: EntryOption): { entry: string; found: Diagnostic[] } {
  assertNotInterrupted(root);
  const { service, diagnostics: warnings } = loadAppSpecs(root);
  const app = locateApp(root, options);
  const { entry, record } = app;
  if (!record) {
    const message = 'The standards have not been applied to this app.';
    return { entry, found: [diagnostic('app/not-standardized', app.location, message, APPLY)] };
  }

  const inSources = inspectStandards(app.project.scripts, targetOf(app));
  const { generated, packages, packageFile } = renderApp(app, service);
  const { differences } = compareOwned(root, record, generated);
  // A report cannot describe sources that are at fault, and those are reported already.
  const inOwned = differences
    .filter(({ path, found }) => found !== 'moved' && (path !== REPORT_FILE || !inSources[0]))
    .map((difference) => findingFor(root, difference));
  const inPackage = packages.added.map((name) => {
    const message = `The standards need the package ${name}.`;
    return diagnostic('check/package', root.start(packageFile), message, APPLY);
  });
  const inLock = lockFindings(
    'check/lock-file',
    root,
    posix.dirname(packageFile),
    root.read(packageFile),
  );
  return {
    entry,
    found: [
      ...warnings,
      ...inSources,
      ...inOwned,
      ...inPackage,
      ...inLock,
      ...packages.diagnostics,
    ],
  };
}

function findingFor(root: Folder, { path, found, after }: Difference): Diagnostic {
  const finding = (code: Code, message: string, remedy = APPLY): Diagnostic =>
    diagnostic(code, root.start(path), message, remedy);
  if (found === 'foreign') return inTheWay(root, path);
  if (found === 'nothing') return finding('check/missing', 'This file is missing.');
  if (found === 'edited') {
    const remedy = 'Undo the edit, or run "stdgen apply-standards --app --force".';
    return finding('check/edited', 'This generated file was edited.', remedy);
  }
  if (after === undefined) return finding('check/left-over', 'No standard needs this file now.');
  return path === REPORT_FILE
    ? finding('check/report', 'The report no longer describes the app.')
    : finding('check/outdated', 'The specs, or this version of stdgen, give another file.');
}
