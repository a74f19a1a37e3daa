import fc from 'fast-check';
import type { Service } from '../model/service.js';
import { HostError } from './host.js';
import { Violation } from './invariants.js';
import { ModelState } from './model-state.js';
import { Contradiction } from './oracle/reads.js';
import { checkUnlistedRoutes, runStep } from './run.js';
import { Disagreement, ServicePair, type Exchange, type Fixture } from './service-pair.js';
import { coverageSequences, probeSequences, sequences, type Step } from './steps.js';
import { sweepAccess, sweepMembers, sweepQueries } from './sweep.js';

/** Requests to both services, from empty databases. Only a list of steps can be shrunk. */
export type Case = Step[] | ((model: ModelState) => Promise<void>);

export interface CaseResult {
  exchanges: Exchange[];
  /** Whether something was stored without a request. */
  isArranged: boolean;
  failure?: { message: string; code: 'verify/naturality' | 'verify/oracle'; steps: Step[] };
}

/** Those that leave nothing to chance, and then `runs` random ones. */
export function casesFor(service: Service, seed: number, runs: number): Case[] {
  const sweeps = service.resources.flatMap((resource) =>
    [sweepAccess, sweepQueries, ...(resource.roles[0] ? [sweepMembers] : [])].map(
      (sweep) => (model: ModelState) => sweep(model, resource),
    ),
  );
  const isEmpty = service.operations.length === 0 || runs === 0;
  return [
    ({ pair }) => checkUnlistedRoutes(pair),
    ...coverageSequences(service),
    ...probeSequences(service),
    ...sweeps,
    ...(isEmpty ? [] : fc.sample(sequences(service), { seed, numRuns: runs, unbiased: true })),
  ];
}

/** Runs it again for as long as a difference turns out to be a random value. */
export async function runCase(fixture: Fixture, given: Case): Promise<CaseResult> {
  const { standardized, plain, random } = fixture;
  const pair = new ServicePair(fixture);
  const model = new ModelState(pair);
  const taken: Step[] = [];
  try {
    await Promise.all([standardized.call('reset'), plain.call('reset')]);
    if (typeof given === 'function') await given(model);
    for (const step of Array.isArray(given) ? given : []) {
      taken.push(step);
      await runStep(step, pair, model);
    }
    return { exchanges: pair.exchanges, isArranged: pair.arranged.size > 0 };
  } catch (error) {
    if (![Violation, Contradiction, HostError].some((kind) => error instanceof kind)) throw error;
    const reset = (): Promise<void> => plain.call('reset');
    if (
      error instanceof Disagreement &&
      (await random.areRandom(error.paths, pair.plainSteps, reset))
    ) {
      return runCase(fixture, given);
    }
    const code = error instanceof Contradiction ? 'verify/oracle' : 'verify/naturality';
    const failure = { message: (error as Error).message, code, steps: taken } as const;
    return { exchanges: pair.exchanges, isArranged: pair.arranged.size > 0, failure };
  }
}
