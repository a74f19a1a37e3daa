import { posix } from 'node:path';
import type { Location } from '../diagnostics/diagnostic.js';
import { stopOnErrors } from '../diagnostics/stop.js';
import { stripStandards } from '../inject/index.js';
import { isScript } from '../inject/target.js';
import type { LoadOptions } from '../pipeline/load.js';
import type { Report } from '../report/report.js';
import { specData } from '../spec/changes.js';
import type { Change, Plan } from '../workspace/change.js';
import type { Folder } from '../workspace/folder.js';
import { lockFindings } from '../workspace/lock-file.js';
import { changeFor, conflictsIn, inTheWay } from '../workspace/ownership.js';
import type { Project } from '../workspace/project.js';
import { effectsOf, type ClientEffects } from './client-effects.js';
import { format } from './convert/index.js';
import { reportData } from './fingerprint.js';
import { locateApp, type EntryOption } from './locate.js';
import { renderApp } from './output.js';
import { APP_REMEDIES, brokenImports, compareApp } from './owned.js';
import { installCommand, planPackages } from './packages.js';
import { AppProject } from './project.js';
import { manifestFile, readRecord, recordChanges } from './record.js';
import { loadAppSpecs } from './specs.js';
import { planIgnores } from './tools/ignore-entries.js';
import { REPORT_FILE } from './walk.js';

export interface StandardizedApp {
  entry: string;
  /** The folder that contains the middleware. */
  folder: string;
  /** The number of sends that now have an envelope. */
  wrapped: number;
  report: Report;
  effects: ClientEffects;
  /** Where the apps that it mounts are made. */
  subApps: Location[];
  /** The app's configs that have an ignore entry of stdgen's. */
  ignoredIn: string[];
  /** What this run added to package.json, and the command that installs it. */
  install?: { packages: string[]; command: string };
}

interface ApplyOptions extends EntryOption, LoadOptions {
  force?: boolean;
  onProgress?: (step: string) => void;
}

export async function planApply(
  root: Project,
  options: ApplyOptions,
): Promise<Plan & { app: StandardizedApp }> {
  options.onProgress?.('Reading the app');
  const { specs, service, diagnostics: inSpecs } = loadAppSpecs(root, options);
  const app = locateApp(root, options);
  const { project, entry, record } = app;
  options.onProgress?.('Injecting the standards');
  const { folder, generated, injection, report, packageFile, packages, warnings } = renderApp(
    app,
    service,
  );
  const ignores = planIgnores(root, record?.ignores, app.tools, folder);
  const { differences, fingerprints } = compareApp(root, record, generated);
  const manifest = manifestFile({ folder });
  const packageJson = packages.changes[0]?.after ?? root.read(packageFile);
  const diagnostics = stopOnErrors([
    ...inSpecs,
    ...warnings,
    ...ignores.diagnostics,
    ...injection.diagnostics,
    ...packages.diagnostics,
    ...lockFindings('workspace/lock-file', root, posix.dirname(packageFile), packageJson),
    ...conflictsIn(differences, APP_REMEDIES, options.force),
    ...(options.force ? [] : brokenImports(injection.files, differences)),
    ...(root.has(manifest) && record?.folder !== folder
      ? [inTheWay(root.start(manifest), false)]
      : []),
  ]);

  options.onProgress?.('Writing');
  const { additions, added } = packages;
  const changes = [
    ...project.changesTo(injection.files),
    ...packages.changes,
    ...ignores.changes,
    ...recordChanges(root, {
      folder,
      entry,
      generated: fingerprints,
      packageFile,
      additions,
      ignores: ignores.entries,
      specs: specData(specs),
    }),
    ...(record && record.folder !== folder ? [deletion(root, manifestFile(record))] : []),
  ];
  for (const difference of differences) {
    const { file, after } = difference;
    const text = after && isScript(file) ? await format(after, file, app.dialect.layout) : after;
    changes.push(changeFor(root, { ...difference, after: text }));
  }
  if (!differences.some(({ file }) => file === REPORT_FILE)) {
    // The report's fingerprint ignores line numbers, but they are kept up to date.
    const [before, text = ''] = [root.read(REPORT_FILE), generated.get(REPORT_FILE)];
    const hasMoved = reportData(before?.toString() ?? '') !== reportData(text);
    if (hasMoved) changes.push({ path: REPORT_FILE, before, after: Buffer.from(text) });
  }
  const install =
    added.length > 0
      ? { packages: added, command: installCommand(project, packageFile) }
      : undefined;
  return {
    changes,
    diagnostics,
    app: {
      entry,
      folder,
      wrapped: injection.wrapped,
      report,
      effects: effectsOf(service),
      subApps: app.subApps,
      ignoredIn: [...ignores.entries.keys()],
      install,
    },
  };
}

export function planRemove(root: Folder, force = false): Plan {
  const project = new AppProject(root);
  const record = readRecord(project);
  const stripped = stripStandards(project.scripts);
  const { differences } = compareApp(root, record, new Map());
  const packages = record && planPackages(project, record.packageFile, record.additions, {});
  const diagnostics = stopOnErrors([
    ...stripped.diagnostics,
    ...(packages?.diagnostics ?? []),
    ...conflictsIn(differences, APP_REMEDIES, force),
    ...(force || stripped.diagnostics[0] ? [] : brokenImports(stripped.files, differences)),
  ]);
  const changes = [
    ...project.changesTo(stripped.files),
    ...(packages?.changes ?? []),
    ...planIgnores(root, record?.ignores).changes,
    ...differences.map((difference) => changeFor(root, difference)),
    ...(record ? [deletion(root, manifestFile(record))] : []),
  ];
  return { changes, diagnostics };
}

function deletion(root: Folder, path: string): Change {
  return { path, before: root.read(path) };
}
