import fc from 'fast-check';
import { casesFor, runCase, type Case, type CaseResult } from './cases.js';
import { curlCommands } from './curl.js';
import type { Exchange, Fixture } from './service-pair.js';
import { retrySequences, sequenceOf, type Step } from './steps.js';

export interface ExperimentOptions {
  seed: number;
  /** Random sequences, in addition to those that visit every operation. */
  runs: number;
  onProgress?: (step: string) => void;
}

export interface Counterexample {
  code: NonNullable<CaseResult['failure']>['code'];
  message: string;
  /** Shell commands that reproduce it against the standardized service. */
  commands: string[];
}

export interface Findings {
  cases: number;
  requests: number;
  /** By operation, the statuses of its valid requests. */
  statuses: Map<string, Set<number>>;
  /** By the index of each probe, the operations on which it passed. */
  probed: Map<number, Set<string>>;
  /** Where the plain service's responses are random. */
  random: string[];
  counterexample?: Counterexample;
}

/** Each attempt restarts both services. */
const MAX_SHRINKS = 150;
const ARRANGED = '# Some of the rows or accounts were made without a request, and are not below.';

export function noFindings(): Findings {
  return { cases: 0, requests: 0, statuses: new Map(), probed: new Map(), random: [] };
}

/** Runs sequences of requests until one fails, and then shrinks that one. */
export async function experiment(fixture: Fixture, options: ExperimentOptions): Promise<Findings> {
  const { seed, runs, onProgress } = options;
  const { service } = fixture;
  const cases = casesFor(service, seed, runs);
  const findings = noFindings();
  let failed: CaseResult | undefined;
  const attempt = async (each: Case): Promise<void> => {
    if (failed) return;
    findings.cases += 1;
    const count = `${findings.cases} of ${Math.max(cases.length, findings.cases)}`;
    onProgress?.(`Comparing with the specs and the plain service, case ${count}`);
    const result = await runCase(fixture, each);
    record(result.exchanges, findings);
    if (result.failure) failed = result;
  };

  for (const each of cases) await attempt(each);
  for (const operation of service.operations) {
    for (const steps of retrySequences(service, operation)) {
      if (wasOnlyRejected(findings, operation.id)) await attempt(steps);
    }
  }
  findings.random = fixture.random.list();
  if (!failed?.failure) return findings;

  onProgress?.('Shrinking the failing case');
  const { exchanges, isArranged, failure = failed.failure } = await shrink(fixture, failed);
  // Without steps to drop, what changed nothing can go.
  const needed = exchanges.filter(
    ({ request, status = 0 }, at) =>
      failure.steps.length > 0 ||
      at === exchanges.length - 1 ||
      (request.method !== 'GET' && status < 400),
  );
  const commands = [...(isArranged ? [ARRANGED] : []), ...curlCommands(needed, service)];
  return {
    ...findings,
    counterexample: { code: failure.code, message: failure.message, commands },
  };
}

/** Another state would not help one that was never sent, or is not implemented. */
function wasOnlyRejected({ statuses }: Findings, operation: string): boolean {
  const seen = statuses.get(operation);
  return seen !== undefined && [...seen].every((status) => status >= 400 && status < 500);
}

/** Starts from the steps up to the failure, so fast-check need not try dropping the later ones. */
async function shrink(fixture: Fixture, failed: CaseResult): Promise<CaseResult> {
  const steps = failed.failure?.steps ?? [];
  let smallest = failed;
  let attempts = 0;
  const passes = async (candidate: Step[]): Promise<boolean> => {
    if (candidate === steps) return false;
    if (++attempts > MAX_SHRINKS || fixture.standardized.hasEnded || fixture.plain.hasEnded)
      return true;
    const result = await runCase(fixture, candidate);
    if (result.failure) smallest = result;
    return !result.failure;
  };
  if (steps.length === 0) return failed;
  await fc.check(fc.asyncProperty(sequenceOf(fc.nat(), steps.length), passes), {
    examples: [[steps]],
    numRuns: 1,
  });
  return smallest;
}

function record(exchanges: readonly Exchange[], findings: Findings): void {
  findings.requests += exchanges.length;
  const { statuses, probed } = findings;
  for (const { operation, status, isCompared, probe } of exchanges) {
    if (operation === undefined || status === undefined) continue;
    if (isCompared) statuses.set(operation, (statuses.get(operation) ?? new Set()).add(status));
    if (probe !== undefined) probed.set(probe, (probed.get(probe) ?? new Set()).add(operation));
  }
}
