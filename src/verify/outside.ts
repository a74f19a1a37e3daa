import { AssertionError } from 'node:assert';
import { unknownPath } from '../generate/tests/index.js';
import type { Service } from '../model/service.js';
import { scopeCovers, Selection } from '../model/standards/selection.js';
import type { Target } from '../standards/lab.js';
import { NotTried } from '../standards/probe.js';
import type { AppliedStandard } from '../standards/standard.js';

export interface ProbeOutcome {
  standard: string;
  name: string;
  status: 'passed' | 'failed' | 'not_tried';
  /** Why it failed, or was not tried. */
  reason?: string;
}

/** A UUID that is also text, so that most parameters take it. */
const NO_ID = '00000000-0000-4000-8000-000000000000';

/** Runs the probes that need no credentials. `routes` are the hand-written paths that take GET. */
export async function probeFromOutside(
  service: Service,
  send: Target['send'],
  routes: readonly string[] = [],
): Promise<ProbeOutcome[]> {
  const outcomes: ProbeOutcome[] = [];
  for (const applied of service.standards) {
    const { standard, config } = applied;
    const target = targetOf(service, applied, send, routes);
    for (const probe of standard.scriptedProbes?.(config, service) ?? []) {
      if (!('outside' in probe)) continue;
      const outcome = await attemptProbe(() => probe.outside(target));
      outcomes.push({ standard: standard.id, name: probe.name, ...outcome });
    }
  }
  return outcomes;
}

export function targetOf(
  service: Service,
  { scope }: AppliedStandard,
  send: Target['send'],
  routes: readonly string[],
): Target {
  const selection = new Selection(scope.paths.include, scope.paths.exclude, '');
  const covers = (path: string): boolean => selection.covers({ id: '', path });
  const reads = service.operations
    .filter(({ id, method }) => method === 'GET' && scopeCovers(scope, id))
    .map(({ path }) => encodeURI(path.replace(/\{[^}]*\}/g, NO_ID)));
  return {
    service,
    paths: [...reads, ...routes.filter(covers)],
    unknownPath: [unknownPath(service)].find(covers),
    send,
  };
}

export async function attemptProbe(
  run: () => Promise<void>,
): Promise<Pick<ProbeOutcome, 'status' | 'reason'>> {
  try {
    await run();
    return { status: 'passed' };
  } catch (error) {
    if (error instanceof NotTried) return { status: 'not_tried', reason: error.message };
    if (error instanceof AssertionError) return { status: 'failed', reason: error.message };
    throw error;
  }
}
