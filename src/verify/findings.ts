import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Service } from '../model/service.js';
import type { Findings } from './experiment.js';
import { probesOf } from './probes.js';

const MAX_NAMED = 10;

/** The operations that did and did not succeed, in the spec's order. */
export function coverageOf(
  { operations }: Service,
  { statuses }: Findings,
): { covered: string[]; missed: string[] } {
  const ids = operations.map(({ id }) => id);
  const isCovered = (id: string): boolean =>
    [...(statuses.get(id) ?? [])].some((status) => status < 400);
  return { covered: ids.filter(isCovered), missed: ids.filter((id) => !isCovered(id)) };
}

export interface ProbeResult {
  standard: string;
  name: string;
  /** How many it passed on. */
  operations: number;
}

export function probeResults(service: Service, { probed }: Findings): ProbeResult[] {
  return probesOf(service).map(({ standard, name }, index) => {
    return { standard, name, operations: probed.get(index)?.size ?? 0 };
  });
}

export function diagnosticsOf(service: Service, findings: Findings, seed: number): Diagnostic[] {
  const { counterexample } = findings;
  if (counterexample) {
    const [message = ''] = counterexample.message.split('\n');
    const remedy =
      counterexample.commands.length > 0
        ? `Run the commands below against the service on an empty database. The seed was ${seed}.`
        : 'If it needs settings, give them under "variables" in test/custom/overrides.ts.';
    return [diagnostic('verify/naturality', undefined, message, remedy)];
  }
  const untried = probeResults(service, findings).filter(({ operations }) => operations === 0);
  return [
    ...notReached(service, findings),
    ...untried.map(({ standard, name }) => {
      const message = `No operation could be sent ${standard}'s probe ${JSON.stringify(name)}.`;
      const remedy = `See whether ${standard} applies to any that the tests do not skip.`;
      return diagnostic('verify/not-reached', undefined, message, remedy);
    }),
  ];
}

function notReached(service: Service, findings: Findings): Diagnostic[] {
  const { statuses } = findings;
  const { missed } = coverageOf(service, findings);
  if (missed.length === 0) return [];
  const named = missed.slice(0, MAX_NAMED).map((id) => {
    return `${id} (${[...(statuses.get(id) ?? [])].sort().join(', ') || 'not sent'})`;
  });
  const rest =
    missed.length > MAX_NAMED ? ` and ${missed.length - MAX_NAMED} more in the report` : '';
  const message = `No request succeeded for ${named.join(', ')}${rest}.`;
  const remedy =
    'Implement those that return 501. If generated values are rejected, give better ones in test/custom/overrides.ts.';
  return [diagnostic('verify/not-reached', undefined, message, remedy)];
}
