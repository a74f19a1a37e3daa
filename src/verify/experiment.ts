import fc from 'fast-check';
import { curlCommands } from './curl.js';
import { HostError } from './host.js';
import { Violation } from './laws.js';
import { Pair, type Exchange, type Setting } from './pair.js';
import { play, playOtherRoutes } from './run.js';
import { sequenceOf, sequences, tours, type Step } from './steps.js';
import { ModelState } from './model-state.js';

export interface ExperimentOptions {
  seed: number;
  /** Random sequences, beside those that visit every operation. */
  runs: number;
  onProgress?: (step: string) => void;
}

export interface Counterexample {
  message: string;
  /** Shell commands that show it against the standardized service. */
  commands: string[];
}

export interface Findings {
  cases: number;
  requests: number;
  /** By operation, the statuses of its valid requests. */
  statuses: Map<string, Set<number>>;
  counterexample?: Counterexample;
}

interface Played {
  exchanges: Exchange[];
  failure?: { message: string; steps: Step[] };
}

/** Each try starts both services again. */
const MOST_SHRINKS = 150;

/** Plays sequences of requests until one breaks a law, and then shrinks that one. */
export async function experiment(setting: Setting, options: ExperimentOptions): Promise<Findings> {
  const { seed, runs, onProgress } = options;
  const { service } = setting;
  const examples = tours(service).map((steps): [Step[]] => [steps]);
  const total = 1 + (examples.length > 0 ? examples.length + runs : 0);
  const findings: Findings = { cases: 0, requests: 0, statuses: new Map() };
  let last: Played = { exchanges: [] };
  const holds = async (steps: Step[]): Promise<boolean> => {
    findings.cases += 1;
    onProgress?.(`Comparing with the plain service, case ${findings.cases} of ${total}`);
    last = await played(setting, steps);
    record(last.exchanges, findings);
    return !last.failure;
  };

  if ((await holds([])) && examples.length > 0) {
    const property = fc.asyncProperty(sequences(service), holds);
    const parameters = { seed, examples, numRuns: total - 1, unbiased: true, endOnFailure: true };
    const { failed, errorInstance } = await fc.check(property, parameters);
    if (failed && !last.failure) throw errorInstance;
  }
  if (!last.failure) return findings;

  onProgress?.('Shrinking the failing case');
  const { exchanges, failure = last.failure } = await shrunk(setting, last);
  const counterexample = { message: failure.message, commands: curlCommands(exchanges, service) };
  return { ...findings, counterexample };
}

/** With no steps, it tries the routes that are not in the spec. */
async function played(setting: Setting, steps: Step[]): Promise<Played> {
  const pair = new Pair(setting);
  const world = new ModelState(pair);
  let taken = 0;
  try {
    await Promise.all([setting.standardized.ask('reset'), setting.plain.ask('reset')]);
    if (steps.length === 0) await playOtherRoutes(pair);
    for (const step of steps) {
      taken += 1;
      await play(step, pair, world);
    }
    return { exchanges: pair.exchanges };
  } catch (error) {
    if (!(error instanceof Violation || error instanceof HostError)) throw error;
    const exchanges = steps.length === 0 ? pair.exchanges.slice(-1) : pair.exchanges;
    return { exchanges, failure: { message: error.message, steps: steps.slice(0, taken) } };
  }
}

/** Starts from the steps that were taken, which spares fast-check the tries to drop the others. */
async function shrunk(setting: Setting, failed: Played): Promise<Played> {
  const steps = failed.failure?.steps ?? [];
  let smallest = failed;
  let tries = 0;
  const holds = async (candidate: Step[]): Promise<boolean> => {
    if (candidate === steps) return false;
    if (++tries > MOST_SHRINKS || setting.standardized.hasEnded || setting.plain.hasEnded)
      return true;
    const result = await played(setting, candidate);
    if (result.failure) smallest = result;
    return !result.failure;
  };
  if (steps.length === 0) return failed;
  await fc.check(fc.asyncProperty(sequenceOf(fc.nat(), steps.length), holds), {
    examples: [[steps]],
    numRuns: 1,
  });
  return smallest;
}

function record(exchanges: readonly Exchange[], findings: Findings): void {
  findings.requests += exchanges.length;
  for (const { operation, status, isCompared } of exchanges) {
    if (!isCompared || operation === undefined || status === undefined) continue;
    findings.statuses.set(operation, (findings.statuses.get(operation) ?? new Set()).add(status));
  }
}
