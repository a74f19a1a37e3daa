import { AssertionError } from 'node:assert';
import { unknownPath } from '../generate/tests/index.js';
import type { Service } from '../model/service.js';
import { scopeCovers, Selection } from '../model/standards/selection.js';
import type { Target } from '../standards/lab.js';
import { NotTried } from '../standards/probe.js';
import type { AppliedStandard, Scope } from '../standards/standard.js';
import type { ProbeVerdict } from './protocol.js';

export interface ProbeOutcome extends ProbeVerdict {
  standard: string;
  name: string;
}

/** A UUID that is also text, so that most parameters take it. */
const NO_ID = '00000000-0000-4000-8000-000000000000';

const SYSTEM_PATHS = ['/openapi.json', '/health'];

/** Runs the probes that need no credentials. `routes` are the hand-written paths that take GET. */
export async function probeFromOutside(
  service: Service,
  send: Target['send'],
  routes: readonly string[] = [],
): Promise<ProbeOutcome[]> {
  const outcomes: ProbeOutcome[] = [];
  for (const applied of service.standards) {
    const { standard, config } = applied;
    const target = { service, send, ...pathsFor(service, applied, routes) };
    for (const probe of standard.scriptedProbes?.(config, service) ?? []) {
      if (!('outside' in probe)) continue;
      const outcome = await attemptProbe(() => probe.outside(target));
      outcomes.push({ standard: standard.id, name: probe.name, ...outcome });
    }
  }
  return outcomes;
}

/** `routes` are the hand-written paths that take GET. */
export function pathsFor(
  service: Service,
  applied: AppliedStandard,
  routes: readonly string[],
): Pick<Target, 'paths' | 'unknownPath'> {
  const outer = service.standards.slice(0, service.standards.indexOf(applied));
  const guards = outer.filter(
    ({ standard }) =>
      standard.scope === 'access' || (standard.locate && standard.errorReferences?.[0]),
  );
  const reaches = (covers: (scope: Scope) => boolean): boolean =>
    covers(applied.scope) && !guards.some(({ scope }) => covers(scope));
  const reachesPath = (path: string): boolean =>
    reaches(({ paths }) =>
      new Selection(paths.include, paths.exclude, '').covers({ id: '', path }),
    );
  const reads = service.operations
    .filter(({ id, method }) => method === 'GET' && reaches((scope) => scopeCovers(scope, id)))
    .map(({ path }) => encodeURI(path.replace(/\{[^}]*\}/g, NO_ID)));
  const system = service.operations.length > 0 ? SYSTEM_PATHS : [];
  return {
    paths: [...new Set([...[...system, ...routes].filter(reachesPath), ...reads])],
    unknownPath: [unknownPath(service)].find(reachesPath),
  };
}

export async function attemptProbe(run: () => Promise<void>): Promise<ProbeVerdict> {
  try {
    await run();
    return { status: 'passed' };
  } catch (error) {
    if (error instanceof NotTried) return { status: 'not_tried', reason: error.message };
    if (error instanceof AssertionError) return { status: 'failed', reason: error.message };
    throw error;
  }
}
