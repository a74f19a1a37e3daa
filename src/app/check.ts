import { posix } from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { inspectStandards } from '../inject/index.js';
import type { Service } from '../model/service.js';
import { lockFindings } from '../workspace/lock-file.js';
import { driftFinding, type Difference } from '../workspace/ownership.js';
import type { Project } from '../workspace/project.js';
import type { LocatedApp } from './locate.js';
import { renderApp, targetOf } from './output.js';
import { APP_REMEDIES, compareApp } from './owned.js';
import { REPORT_FILE } from './walk.js';

const APPLY = `Run "${APP_REMEDIES.command}".`;

/** Reports where a hand-written app differs from what applying the standards would make of it. */
export function appFindings(root: Project, app: LocatedApp, service: Service): Diagnostic[] {
  if (!app.record) {
    const message = 'The standards have not been applied to this app.';
    return [diagnostic('app/not-standardized', app.location, message, APPLY)];
  }
  const inSources = inspectStandards(app.project.scripts, targetOf(app, service));
  const { generated, packages, packageFile } = renderApp(app, service);
  // Errors in the sources also change the report, which would only repeat them.
  const inOwned = compareApp(root, app.record, generated)
    .differences.filter(({ file }) => file !== REPORT_FILE || !inSources[0])
    .map(findingFor);
  const inPackage = packages.added.map((name) => {
    const message = `The standards need the package ${name}.`;
    return diagnostic('check/package', root.start(packageFile), message, APPLY);
  });
  const folder = posix.dirname(packageFile);
  const inLock = lockFindings('check/lock-file', root, folder, root.read(packageFile));
  return [...inSources, ...inOwned, ...inPackage, ...inLock, ...packages.diagnostics];
}

function findingFor(difference: Difference): Diagnostic {
  const { file, found, location } = difference;
  if (file === REPORT_FILE && found === 'unedited') {
    return diagnostic('check/report', location, 'The report no longer describes the app.', APPLY);
  }
  const outdated = 'This file is not what the specs and this version of stdgen generate.';
  return driftFinding(difference, APP_REMEDIES, outdated);
}
