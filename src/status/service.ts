import { posix } from 'node:path';
import { AppProject } from '../app/project.js';
import { readRecord } from '../app/record.js';
import { REPORT_FILE as APP_REPORT_FILE } from '../app/walk.js';
import { hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { rebased } from '../diagnostics/rebase.js';
import type { Files } from '../files.js';
import { loadService, type Loaded } from '../pipeline/load.js';
import { REPORT_FILE } from '../report/report.js';
import type { ExtendedSpec } from '../spec/types.js';
import { TOOL_VERSION } from '../tool.js';
import { readManifest, type Manifest } from '../workspace/manifest.js';
import { Project, SPECS_DIR } from '../workspace/project.js';
import { withLf } from '../workspace/text.js';
import { pickVersion, SNAPSHOT_DIR } from '../workspace/versions.js';
import { attempt } from './failure.js';
import { reportedIn } from './reported.js';
import type { ServiceStatus } from './types.js';
import type { Visit } from './visit.js';

const API_SPEC = /^(open)?api\.\w+$/;
const ABOUT_SPECS = /^(spec|lock)\/|^check\/(specs-changed|not-extended|lock-file)$/;

/** What the last build left in a project. */
interface Built {
  manifest?: Manifest;
  report?: Buffer;
  /** The npm project, from the project folder. */
  serviceDir: string;
  isBehind(current: Loaded): boolean;
}

/** Describes a project in which `check` found `findings`. Those say why any part is unreadable. */
export function serviceStatus(visit: Visit, findings: Diagnostic[], date: string): ServiceStatus {
  const { path, dir, kind } = visit;
  const isApp = kind === 'hand-written';
  const built = attempt(() => (isApp ? builtApp : builtService)(new Project(dir), findings));
  const current = attempt(() => loadService(dir, SPECS_DIR, isApp ? 'app' : 'service'));
  const { verification, ...reported } = reportedIn(built?.report?.toString() ?? '', {
    folder: posix.join(path, built?.serviceDir ?? ''),
    date,
    operations: current?.service.operations ?? [],
  });
  // `check` reports a stale result only if it finds nothing else wrong with the service's files.
  const inFiles = findings.filter(({ code }) => !ABOUT_SPECS.test(code));
  const isStale = verification !== 'not_run' && hasErrors(inFiles);
  const tool = built?.manifest?.tool ?? null;
  return {
    path,
    ok: !hasErrors(findings),
    kind,
    tool: { version: tool, up_to_date: tool === TOOL_VERSION },
    contract: {
      extends: [...new Set(current?.specs.extended.map((spec) => nameOf(spec, path)))],
      up_to_date: current && built ? !built.isBehind(current) : null,
    },
    ...reported,
    verified: verification === 'passed' && !isStale,
    verification: isStale ? 'stale' : verification,
    diagnostics: findings.map((found) => rebased(found, path)),
  };
}

function builtService(project: Project, findings: Diagnostic[]): Built {
  const version = pickVersion(project);
  const manifest = readManifest(version);
  const snapshot = version.child(SNAPSHOT_DIR);
  // A change to its own API does not put a service behind the contract.
  const differsFrom = (specs: Files): boolean =>
    [...specs.keys(), ...snapshot.list('')]
      .filter((file) => !API_SPEC.test(file))
      .some((file) => withLf(snapshot.read(file) ?? '') !== specs.get(file));
  const hasChanged = findings.some(({ code }) => code === 'check/specs-changed');
  return {
    manifest,
    report: version.read(REPORT_FILE),
    serviceDir: version.serviceDir,
    isBehind: ({ specs }) => !manifest?.standardized || (hasChanged && differsFrom(specs.snapshot)),
  };
}

function builtApp(project: Project, findings: Diagnostic[]): Built {
  const record = readRecord(new AppProject(project));
  // An older record does not keep the specs, so a change in them shows only in the middleware.
  const sign = record?.specs ? 'check/specs-changed' : 'check/outdated';
  return {
    manifest: record && readManifest(project.child(record.folder)),
    report: project.read(APP_REPORT_FILE),
    serviceDir: '.',
    isBehind: () => !record || findings.some(({ code }) => code === sign),
  };
}

function nameOf(spec: ExtendedSpec, folder: string): string {
  if (!spec.package) return posix.join(folder, spec.file);
  return spec.version ? `${spec.package}@${spec.version}` : spec.package;
}
