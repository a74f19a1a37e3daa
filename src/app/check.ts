import { posix } from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import { inspectStandards } from '../inject/index.js';
import type { Loaded } from '../pipeline/load.js';
import { changeFindings } from '../pipeline/spec-changes.js';
import { lockFindings } from '../workspace/lock-file.js';
import { driftFinding, type Difference } from '../workspace/ownership.js';
import type { Project } from '../workspace/project.js';
import { fingerprint } from './fingerprint.js';
import type { LocatedApp } from './locate.js';
import { recordedResult } from './naturality.js';
import { renderApp, targetOf } from './output.js';
import { APP_REMEDIES, compareApp } from './owned.js';
import { REPORT_FILE } from './walk.js';

const APPLY = `Run "${APP_REMEDIES.command}".`;
const NATURALITY = /^naturality_verified:[^]*/m;

/** Reports where a hand-written app differs from what applying the standards would make of it. */
export function appFindings(
  root: Project,
  app: LocatedApp,
  { specs, service }: Loaded,
): Diagnostic[] {
  if (!app.record) {
    const message = 'The standards have not been applied to this app.';
    return [diagnostic('app/not-standardized', app.location, message, APPLY)];
  }
  const inSources = inspectStandards(app.project.scripts, targetOf(app, service));
  const { generated, injection, report, packages, packageFile, warnings } = renderApp(app, service);
  const isStale = report.naturality.status === 'not_run' && recordedResult(app) !== undefined;
  // Errors in the sources also change the report, which would only repeat them.
  const inOwned = compareApp(root, app.record, generated)
    .differences.filter(({ file }) => file !== REPORT_FILE || !inSources[0])
    .filter((difference) => !isStale || !isOnlyTheResult(difference))
    .map(findingFor);
  // A change that makes no difference to an app, such as one to `validation`, is no finding.
  const isBehind = inOwned.some(({ code }) => code !== 'check/edited');
  const applied = isBehind ? app.record.specs : undefined;
  const inSpecs = applied
    ? changeFindings(applied, specs, 'the standards were applied', APPLY)
    : [];
  const inPackage = packages.added.map((name) => {
    const message = `The standards need the package ${name}.`;
    return diagnostic('check/package', root.start(packageFile), message, APPLY);
  });
  const folder = posix.dirname(packageFile);
  const inLock = lockFindings('check/lock-file', root, folder, root.read(packageFile));
  return [
    ...inSpecs,
    ...inSources,
    ...inOwned,
    ...(isStale ? [staleResult(root)] : []),
    ...inPackage,
    ...inLock,
    ...packages.diagnostics,
    ...injection.diagnostics.filter(({ severity }) => severity === 'warning'),
    ...warnings,
  ];
}

function isOnlyTheResult({ file, before = Buffer.alloc(0), after = '' }: Difference): boolean {
  const rest = (text: string): string => fingerprint(file, text.replace(NATURALITY, ''));
  return file === REPORT_FILE && rest(before.toString()) === rest(after);
}

function staleResult(root: Project): Diagnostic {
  const source = new SourceText(REPORT_FILE, root.read(REPORT_FILE)?.toString() ?? '');
  return diagnostic(
    'check/stale-verification',
    source.locate(source.text.search(NATURALITY)),
    'The app has changed since it was verified.',
    `Run "stdgen verify --app --start COMMAND", or drop the result with "${APP_REMEDIES.command}".`,
  );
}

function findingFor(difference: Difference): Diagnostic {
  const { file, found, location } = difference;
  if (file === REPORT_FILE && found === 'unedited') {
    return diagnostic('check/report', location, 'The report no longer describes the app.', APPLY);
  }
  const outdated = 'This file is not what the specs and this version of stdgen generate.';
  return driftFinding(difference, APP_REMEDIES, outdated);
}
