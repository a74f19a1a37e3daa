import fc, { type Arbitrary } from 'fast-check';
import { customOperationsOf, groupsOf } from '../generate/groups.js';
import type { Operation } from '../model/operation.js';
import { subjectOf } from '../model/permissions.js';
import type { Service } from '../model/service.js';
import { CALLERS } from './callers.js';
import { mayWrite, probesOf, suits } from './probes.js';

const KINDS = ['valid', 'anonymous', 'forged', 'invalid', 'malformed'] as const;

/** One request and its prerequisites. It is plain numbers, so that fast-check can shrink it. */
export interface Step {
  /** An index into the service's operations. */
  operation: number;
  /** For a probe, `pick` is its index. */
  kind: (typeof KINDS)[number] | 'probe';
  /** 0 is an authorized caller; n is the nth caller, who may not be authorized. */
  caller: number;
  pick: number;
  seed: number;
}

const MAX_STEPS = 30;
/** A sequence uses at most this many operation groups, so that its steps touch the same rows. */
const GROUPS = 3;
/** How many other operations are tried ahead of one that has not succeeded. */
const MAX_PREPARATIONS = 8;

export function sequences(service: Service): Arbitrary<Step[]> {
  const groups = indexesByGroup(service);
  const chosen = fc.array(fc.constantFrom(...groups), { minLength: GROUPS, maxLength: GROUPS });
  return chosen.chain((some) => sequenceOf(fc.constantFrom(...some.flat())));
}

/** A step keeps its operation as it shrinks: another one would seldom show the same failure. */
export function sequenceOf(operation: Arbitrary<number>, maxLength = MAX_STEPS): Arbitrary<Step[]> {
  const step = fc.record(
    {
      operation: fc.noShrink(operation),
      kind: fc.constantFrom(...KINDS, ...Array<'valid'>(12).fill('valid')),
      caller: fc.oneof(fc.constant(0), fc.nat(CALLERS)),
      pick: fc.nat(23),
      seed: fc.nat(9999),
    },
    { noNullPrototype: true },
  );
  return fc.array(step, { minLength: 1, maxLength, size: 'max' });
}

/** Sequences that try each operation with each kind of request, so that none is left to chance. */
export function coverageSequences(service: Service): Step[][] {
  const isLast = (index: number): number => Number(service.operations[index]?.method === 'DELETE');
  return indexesByGroup(service).map((indexes) =>
    indexes
      .toSorted((one, other) => isLast(one) - isLast(other))
      .flatMap((operation) =>
        KINDS.toReversed().map((kind) => ({ operation, kind, caller: 0, pick: 0, seed: 0 })),
      ),
  );
}

/**
 * Sequences for an operation that the state of its row may have blocked: the operation alone, and
 * then after each custom write to that row, as a download comes after an upload.
 */
export function retrySequences({ operations }: Service, missed: Operation): Step[][] {
  const { row } = subjectOf(missed);
  if (!row) return [];
  const valid = (each: Operation): Step => {
    return { operation: operations.indexOf(each), kind: 'valid', caller: 0, pick: 0, seed: 0 };
  };
  const writes = customOperationsOf(operations)
    .filter((each) => each !== missed && each.method !== 'GET' && subjectOf(each).row === row)
    .slice(0, MAX_PREPARATIONS);
  return [[valid(missed)], ...writes.map((write) => [valid(write), valid(missed)])];
}

/** Sequences that try each probe on each operation that it suits. */
export function probeSequences(service: Service): Step[][] {
  const probes = probesOf(service);
  return indexesByGroup(service).flatMap((indexes) => {
    const shared: Step[] = [];
    const alone: Step[][] = [];
    for (const operation of indexes) {
      const probed = service.operations[operation] as Operation;
      for (const [pick, probe] of probes.entries()) {
        if (!suits(probe, probed)) continue;
        const step: Step = { operation, kind: 'probe', caller: 0, pick, seed: 0 };
        if (mayWrite(probe, probed)) alone.push([step]);
        else shared.push(step);
      }
    }
    return shared.length > 0 ? [shared, ...alone] : alone;
  });
}

function indexesByGroup(service: Service): number[][] {
  const indexes = new Map(service.operations.map((operation, index) => [operation, index]));
  return [...groupsOf(service).values()].map((group) =>
    group.map((each) => indexes.get(each) ?? 0),
  );
}
