import { posix } from 'node:path';
import { lockFindings } from '../workspace/lock-file.js';
import type { WriteOptions } from '../commands/options.js';
import { inProject, stopOnErrors } from '../commands/project.js';
import { resultOf, type WriteResult } from '../commands/result.js';
import { stripStandards } from '../inject/index.js';
import type { Report } from '../report/report.js';
import type { Change } from '../workspace/change.js';
import type { Folder } from '../workspace/folder.js';
import { write, type Plan } from '../workspace/write.js';
import { format } from './convert/index.js';
import { locateApp, type EntryOption } from './locate.js';
import { renderApp } from './output.js';
import { brokenImports, compareOwned, conflictsIn, inTheWay } from './owned.js';
import { installCommand, planPackages } from './packages.js';
import { AppProject } from './project.js';
import { manifestFile, readRecord, recordChanges } from './record.js';
import { loadAppSpecs } from './specs.js';
import { REPORT_FILE } from './walk.js';

export type AppOptions = WriteOptions & EntryOption;

export interface StandardizedApp {
  entry: string;
  /** The folder that holds the middleware. */
  folder: string;
  /** The number of sends that now have an envelope. */
  wrapped: number;
  report: Report;
  /** What this run added to package.json, and the command that installs it. */
  install?: { packages: string[]; command: string };
}

export type AppResult = WriteResult & StandardizedApp;

/** Brings the hand-written app in the project folder under the standards of `specs/`. */
export function applyToApp(options: AppOptions = {}): Promise<AppResult> {
  return inProject(options, async (root) => {
    const written = await write(root, options, () => planApply(root, options));
    return { ...resultOf(written, options), ...written.app };
  });
}

/** Takes out what `applyToApp` put in. It needs no specs. */
export function removeFromApp(options: WriteOptions = {}): Promise<WriteResult> {
  return inProject(options, async (root) =>
    resultOf(await write(root, options, () => planRemove(root, options)), options),
  );
}

async function planApply(
  root: Folder,
  options: AppOptions,
): Promise<Plan & { app: StandardizedApp }> {
  options.onProgress?.('Reading the app');
  const { service, diagnostics: warnings } = loadAppSpecs(root);
  const app = locateApp(root, options);
  const { project, entry, record } = app;
  options.onProgress?.('Injecting the standards');
  const { folder, generated, injection, report, packageFile, packages } = renderApp(app, service);
  const { differences, fingerprints } = compareOwned(root, record, generated);
  const manifest = manifestFile({ folder });
  const packageJson = packages.changes[0]?.after ?? root.read(packageFile);
  const diagnostics = stopOnErrors([
    ...warnings,
    ...injection.diagnostics,
    ...packages.diagnostics,
    ...lockFindings('workspace/lock-file', root, posix.dirname(packageFile), packageJson),
    ...conflictsIn(root, differences, options.force),
    ...(options.force ? [] : brokenImports(injection.files, differences)),
    ...(root.has(manifest) && record?.folder !== folder ? [inTheWay(root, manifest)] : []),
  ]);

  options.onProgress?.('Writing');
  const { additions, added } = packages;
  const changes = [
    ...project.changesTo(injection.files),
    ...packages.changes,
    ...recordChanges(root, { folder, entry, generated: fingerprints, packageFile, additions }),
    ...(record && record.folder !== folder ? [deletion(root, manifestFile(record))] : []),
  ];
  for (const { path, found, before, after } of differences) {
    const text = after && path !== REPORT_FILE ? await format(after, app.dialect) : after;
    const content = text === undefined ? undefined : Buffer.from(text);
    changes.push({ path, before, after: content, forced: found === 'edited' });
  }
  const install =
    added.length > 0
      ? { packages: added, command: installCommand(project, packageFile) }
      : undefined;
  return {
    changes,
    diagnostics,
    app: { entry, folder, wrapped: injection.wrapped, report, install },
  };
}

function planRemove(root: Folder, { force }: WriteOptions): Plan {
  const project = new AppProject(root);
  const record = readRecord(project);
  const stripped = stripStandards(project.scripts);
  const { differences } = compareOwned(root, record, new Map());
  const packages = record && planPackages(project, record.packageFile, record.additions, {});
  const diagnostics = stopOnErrors([
    ...stripped.diagnostics,
    ...(packages?.diagnostics ?? []),
    ...conflictsIn(root, differences, force),
    ...(force || stripped.diagnostics[0] ? [] : brokenImports(stripped.files, differences)),
  ]);
  const changes = [
    ...project.changesTo(stripped.files),
    ...(packages?.changes ?? []),
    ...differences.map(({ path, before, found }) => ({ path, before, forced: found === 'edited' })),
    ...(record ? [deletion(root, manifestFile(record))] : []),
  ];
  return { changes, diagnostics };
}

function deletion(root: Folder, path: string): Change {
  return { path, before: root.read(path) };
}
