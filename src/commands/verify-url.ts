import { locateApp, type EntryOption } from '../app/locate.js';
import { loadAppSpecs } from '../app/specs.js';
import { ownScriptsOf } from '../app/verification.js';
import { diagnostic, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { badUsage } from '../diagnostics/stop.js';
import type { Service } from '../model/service.js';
import { loadService } from '../pipeline/load.js';
import { parseAddress } from '../verify/remote/address.js';
import { exchange, NoResponse } from '../verify/remote/http.js';
import {
  failedProbes,
  inspect,
  requestIdHeaderOf,
  type Inspection,
} from '../verify/remote/inspect.js';
import { samplePaths, staticRoutes } from '../verify/remote/routes.js';
import { safeSender } from '../verify/remote/send.js';
import type { Project } from '../workspace/project.js';
import { builtVersion, SNAPSHOT_DIR } from '../workspace/versions.js';
import type { ProjectOptions } from './options.js';
import { inProject, rejectTogether } from './project.js';

export interface VerifyUrlOptions extends ProjectOptions, EntryOption {
  /** Where the service runs. It may end in the path below which a proxy serves it. */
  url: string;
  /** Such as `v2`; by default the newest version. */
  at?: string;
  /** Takes the standards and the routes of the hand-written app in the project folder. */
  app?: boolean;
}

export interface VerifyUrlResult extends Inspection {
  ok: boolean;
  diagnostics: Diagnostic[];
}

/** Checks a running service against the project's standards, with safe requests. Read-only. */
export function verifyUrl(options: VerifyUrlOptions): Promise<VerifyUrlResult> {
  return inProject(options, async (project) => {
    rejectTogether(options, 'app', 'at');
    if (options.entry && !options.app) throw badUsage('--entry needs --app.', 'Add it.');
    const base = parseAddress(options.url);
    const { service, paths } = options.app ? appIn(project, options) : serviceIn(project, options);
    options.onProgress?.(`Probing ${base.href}`);
    await assertReachable(base, service, options);
    const inspection = await inspect(service, safeSender(base), paths);
    const remedy = 'See whether this build runs there, and whether a proxy changes its responses.';
    const diagnostics = failedProbes(inspection, remedy);
    return { ...inspection, diagnostics, ok: diagnostics.length === 0 };
  });
}

interface Subject {
  service: Service;
  paths?: string[];
}

function serviceIn(project: Project, { at }: VerifyUrlOptions): Subject {
  const version = builtVersion(project, at);
  return loadService(version.projectDir, version.label(SNAPSHOT_DIR));
}

function appIn(root: Project, options: EntryOption): Subject {
  const { service } = loadAppSpecs(root);
  return { service, paths: samplePaths(staticRoutes(ownScriptsOf(locateApp(root, options)))) };
}

/** Gives one clear error where no probe would reach the service. */
async function assertReachable(
  base: URL,
  service: Service,
  { app }: VerifyUrlOptions,
): Promise<void> {
  const unreachable = (cause: string, remedy: string): StdgenError =>
    new StdgenError(
      [diagnostic('verify/unreachable', undefined, `${base.href} ${cause}.`, remedy)],
      1,
    );
  const { status, headers } = await exchange(base, { path: '/health' }).catch((error: unknown) => {
    if (!(error instanceof NoResponse)) throw error;
    const remedy = 'Check the address, and that the service is running.';
    throw unreachable(`cannot be reached: ${error.message}`, remedy);
  });
  const hasId = headers[requestIdHeaderOf(service)] !== undefined;
  // Below a wrong path every route is unknown, and the errors for that would pass each probe.
  if (!app && hasId && [401, 404].includes(status)) {
    const remedy = "Give the service's root, without the prefix of its API.";
    throw unreachable(`responds to /health with ${status}`, remedy);
  }
  if (status < 400 && headers.location && !hasId) {
    const remedy = 'No redirect is followed. Give the address of the service itself.';
    throw unreachable(`redirects to ${headers.location}`, remedy);
  }
}
