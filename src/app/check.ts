import { posix } from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { inspectStandards } from '../inject/index.js';
import type { Loaded } from '../pipeline/load.js';
import { changeFindings } from '../pipeline/spec-changes.js';
import { lockFindings } from '../workspace/lock-file.js';
import { driftFinding, type Difference } from '../workspace/ownership.js';
import type { Project } from '../workspace/project.js';
import type { LocatedApp } from './locate.js';
import { renderApp, targetOf } from './output.js';
import { APP_REMEDIES, compareApp } from './owned.js';
import { REPORT_FILE } from './walk.js';

const APPLY = `Run "${APP_REMEDIES.command}".`;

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
  const { generated, injection, packages, packageFile, warnings } = renderApp(app, service);
  // Errors in the sources also change the report, which would only repeat them.
  const inOwned = compareApp(root, app.record, generated)
    .differences.filter(({ file }) => file !== REPORT_FILE || !inSources[0])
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
    ...inPackage,
    ...inLock,
    ...packages.diagnostics,
    ...injection.diagnostics.filter(({ severity }) => severity === 'warning'),
    ...warnings,
  ];
}

function findingFor(difference: Difference): Diagnostic {
  const { file, found, location } = difference;
  if (file === REPORT_FILE && found === 'unedited') {
    return diagnostic('check/report', location, 'The report no longer describes the app.', APPLY);
  }
  const outdated = 'This file is not what the specs and this version of stdgen generate.';
  return driftFinding(difference, APP_REMEDIES, outdated);
}
