import fc from 'fast-check';
import { curlCommands } from './curl.js';
import { HostError } from './host.js';
import { Violation } from './invariants.js';
import { ModelState } from './model-state.js';
import { checkUnlistedRoutes, runStep } from './run.js';
import { ServicePair, type Exchange, type Fixture } from './service-pair.js';
import { coverageSequences, probeSequences, retrySequences } from './steps.js';
import { sequenceOf, sequences, type Step } from './steps.js';

export interface ExperimentOptions {
  seed: number;
  /** Random sequences, in addition to those that visit every operation. */
  runs: number;
  onProgress?: (step: string) => void;
}

export interface Counterexample {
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
  counterexample?: Counterexample;
}

interface SequenceResult {
  exchanges: Exchange[];
  failure?: { message: string; steps: Step[] };
}

/** Each attempt restarts both services. */
const MAX_SHRINKS = 150;

export function noFindings(): Findings {
  return { cases: 0, requests: 0, statuses: new Map(), probed: new Map() };
}

/** Runs sequences of requests until one fails, and then shrinks that one. */
export async function experiment(fixture: Fixture, options: ExperimentOptions): Promise<Findings> {
  const { seed, runs, onProgress } = options;
  const { service } = fixture;
  const examples = [...coverageSequences(service), ...probeSequences(service)].map(
    (steps): [Step[]] => [steps],
  );
  const total = 1 + (examples.length > 0 ? examples.length + runs : 0);
  const findings = noFindings();
  let last: SequenceResult = { exchanges: [] };
  const passes = async (steps: Step[]): Promise<boolean> => {
    findings.cases += 1;
    const count = `${findings.cases} of ${Math.max(total, findings.cases)}`;
    onProgress?.(`Comparing with the plain service, case ${count}`);
    last = await runSequence(fixture, steps);
    record(last.exchanges, findings);
    return !last.failure;
  };

  if ((await passes([])) && examples.length > 0) {
    const property = fc.asyncProperty(sequences(service), passes);
    const parameters = { seed, examples, numRuns: total - 1, unbiased: true, endOnFailure: true };
    const { failed, errorInstance } = await fc.check(property, parameters);
    if (failed && !last.failure) throw errorInstance;
  }
  for (const operation of service.operations) {
    for (const steps of retrySequences(service, operation)) {
      if (!last.failure && wasOnlyRejected(findings, operation.id)) await passes(steps);
    }
  }
  if (!last.failure) return findings;

  onProgress?.('Shrinking the failing case');
  const { exchanges, failure = last.failure } = await shrink(fixture, last);
  const counterexample = { message: failure.message, commands: curlCommands(exchanges, service) };
  return { ...findings, counterexample };
}

/** Another state would not help one that was never sent, or is not implemented. */
function wasOnlyRejected({ statuses }: Findings, operation: string): boolean {
  const seen = statuses.get(operation);
  return seen !== undefined && [...seen].every((status) => status >= 400 && status < 500);
}

/** An empty sequence checks the routes that are not in the spec. */
async function runSequence(fixture: Fixture, steps: Step[]): Promise<SequenceResult> {
  const pair = new ServicePair(fixture);
  const model = new ModelState(pair);
  let taken = 0;
  try {
    await Promise.all([fixture.standardized.call('reset'), fixture.plain.call('reset')]);
    if (steps.length === 0) await checkUnlistedRoutes(pair);
    for (const step of steps) {
      taken += 1;
      await runStep(step, pair, model);
    }
    return { exchanges: pair.exchanges };
  } catch (error) {
    if (!(error instanceof Violation || error instanceof HostError)) throw error;
    const exchanges = steps.length === 0 ? pair.exchanges.slice(-1) : pair.exchanges;
    return { exchanges, failure: { message: error.message, steps: steps.slice(0, taken) } };
  }
}

/** Starts from the steps up to the failure, so fast-check need not try dropping the later ones. */
async function shrink(fixture: Fixture, failed: SequenceResult): Promise<SequenceResult> {
  const steps = failed.failure?.steps ?? [];
  let smallest = failed;
  let attempts = 0;
  const passes = async (candidate: Step[]): Promise<boolean> => {
    if (candidate === steps) return false;
    if (++attempts > MAX_SHRINKS || fixture.standardized.hasEnded || fixture.plain.hasEnded)
      return true;
    const result = await runSequence(fixture, candidate);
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
