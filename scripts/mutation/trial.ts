import { checksOf, Rig, type Check } from './rig.js';
import type { Subject } from './subjects.js';

/** A check, and what it did without any mutant. */
export interface Baseline {
  subject: Subject;
  check: Check;
  milliseconds: number;
  reached: Set<string>;
  /** By file, how many of its mutants this check reaches, and how many it has caught. */
  coverage: Map<string, number>;
  catches: Map<string, number>;
}

export interface Verdict {
  status: 'caught' | 'survived' | 'unreached';
  /** The check that caught it. */
  by?: string;
}

function fileOf(id: string): string {
  return id.split('#')[0] ?? '';
}

/** Checks of one kind tend to miss the same mutants, so each one lowers the promise of the rest. */
function* likeliestFirst(baselines: Baseline[], file: string): Generator<Baseline> {
  const left = new Set(baselines);
  const tried = new Map<string, number>();
  const kindOf = ({ check }: Baseline): string => check.name.split(/[: ]/)[0] ?? '';
  const groupsOf = (each: Baseline): string[] => [
    kindOf(each),
    `${each.subject.name} ${kindOf(each)}`,
  ];
  const promise = (each: Baseline): number => {
    const fit = Math.sqrt(1 + (each.catches.get(file) ?? 0)) * (1 + (each.coverage.get(file) ?? 0));
    const misses = groupsOf(each).reduce((sum, group) => sum + (tried.get(group) ?? 0), 0);
    return fit / Math.sqrt(each.milliseconds) / 2 ** misses;
  };
  while (left.size > 0) {
    const best = [...left].reduce((one, other) => (promise(other) > promise(one) ? other : one));
    left.delete(best);
    for (const group of groupsOf(best)) tried.set(group, (tried.get(group) ?? 0) + 1);
    yield best;
  }
}

/** Runs one thing at a time, on processes that it keeps. */
export class Lane {
  readonly #rigs = new Map<Subject, Rig>();
  readonly atLoad = new Set<string>();

  constructor(private readonly scratch: string) {}

  /** Throws unless every check passes. */
  async measure(subject: Subject): Promise<Baseline[]> {
    const rig = this.#rigFor(subject);
    const checks = await checksOf(rig);
    await rig.host('probed');
    const baselines: Baseline[] = [];
    for (const check of checks) {
      const start = performance.now();
      const { failure, reached } = await rig.run(check);
      if (failure)
        throw new Error(`Without a mutant, ${subject.name} fails "${check.name}": ${failure}`);
      const coverage = new Map<string, number>();
      for (const id of reached) coverage.set(fileOf(id), (coverage.get(fileOf(id)) ?? 0) + 1);
      for (const id of rig.atLoad) reached.add(id);
      baselines.push({
        subject,
        check,
        milliseconds: performance.now() - start,
        reached,
        coverage,
        catches: new Map(),
      });
    }
    for (const id of rig.atLoad) this.atLoad.add(id);
    return baselines;
  }

  /** Tries the checks that reach the mutant, the likeliest first, until `budget` of them is spent. */
  async judge(
    id: string,
    baselines: Baseline[],
    budget: number,
    needsStart: boolean,
  ): Promise<Verdict> {
    const file = fileOf(id);
    const reaching = baselines.filter(({ reached }) => reached.has(id));
    if (reaching.length === 0) return { status: 'unreached' };

    const fresh = new Map<Subject, Rig>();
    let [spent, wasReached] = [0, false];
    try {
      for (const baseline of likeliestFirst(reaching, file)) {
        const { subject, check, milliseconds, catches } = baseline;
        if ((spent += milliseconds) > budget + milliseconds) break;
        if (needsStart && !fresh.has(subject))
          fresh.set(subject, new Rig(subject, this.scratch, id));
        const { failure, reached } = await (fresh.get(subject) ?? this.#rigFor(subject)).run(
          check,
          id,
        );
        wasReached ||= reached.has(id);
        if (!failure || !(await this.#passesWithout(baseline))) continue;
        catches.set(file, (catches.get(file) ?? 0) + 1);
        return { status: 'caught', by: `${subject.name}, ${check.name}` };
      }
    } finally {
      await Promise.all([...fresh.values()].map((rig) => rig.stop()));
    }
    // Code that runs once in a process has run before the mutant was on.
    return wasReached || needsStart
      ? { status: 'survived' }
      : this.judge(id, baselines, budget, true);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#rigs.values()].map((rig) => rig.stop()));
  }

  /** An earlier mutant may have spoiled a process, and that failure must not count for this one. */
  async #passesWithout({ subject, check }: Baseline): Promise<boolean> {
    const rig = this.#rigFor(subject);
    if (!(await rig.run(check)).failure) return true;
    await rig.stop();
    return false;
  }

  #rigFor(subject: Subject): Rig {
    const rig = this.#rigs.get(subject) ?? new Rig(subject, this.scratch);
    this.#rigs.set(subject, rig);
    return rig;
  }
}
