import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Service } from '../model/service.js';
import type { Findings } from './experiment.js';
import { probesOf } from './probes.js';
import { hasFailed } from './proof.js';
import type { Results } from './services.js';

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

export function diagnosticsOf(service: Service, results: Results, seed: number): Diagnostic[] {
  const errors = [
    ...sequenceErrors(results, seed),
    ...cellErrors(results),
    ...probeErrors(results),
  ];
  return results.counterexample ? errors : [...errors, ...warningsOf(service, results)];
}

function sequenceErrors({ counterexample }: Findings, seed: number): Diagnostic[] {
  if (!counterexample) return [];
  const [message = ''] = counterexample.message.split('\n');
  const remedy =
    counterexample.commands.length > 0
      ? `Run the commands below against the service on an empty database. The seed was ${seed}.`
      : 'If it needs settings, give them under "variables" in test/custom/overrides.ts.';
  return [diagnostic(counterexample.code, undefined, message, remedy)];
}

function cellErrors({ cells }: Results): Diagnostic[] {
  const failed = cells.filter(hasFailed);
  const more = failed.length > MAX_NAMED ? ` In all, ${failed.length} cells differ.` : '';
  return failed.slice(0, MAX_NAMED).map(({ label, cell, outcome }) => {
    const found = outcome === 'error' ? 'an unexpected error' : outcome;
    const message = `${label}, by ${cell.caller.name}: the specs say ${cell.expected}, but the outcome is ${found}.`;
    const remedy = `gen/access.md has the table, and the first such request is below.${more}`;
    return diagnostic('verify/access', undefined, message, remedy);
  });
}

function probeErrors({ probes }: Results): Diagnostic[] {
  const failed = probes.filter(({ status }) => status === 'failed');
  return failed.map(({ standard = 'The engine', name, reason }) => {
    const message = `${standard} fails the probe ${JSON.stringify(name)}: ${reason}.`;
    const remedy = 'Look for a change to its files, or for code of your own that runs ahead of it.';
    return diagnostic('verify/standard', undefined, message, remedy);
  });
}

function warningsOf(service: Service, findings: Findings): Diagnostic[] {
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
    'Implement those that return 501. For the others, use "arrange" or "factories" in test/custom/overrides.ts.';
  return [diagnostic('verify/not-reached', undefined, message, remedy)];
}
