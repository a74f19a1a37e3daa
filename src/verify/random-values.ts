import { Comparator } from './comparator.js';
import type { Fields } from './protocol.js';

/** Does again what the plain service did, in the ids of the new run. Returns what to compare. */
export interface PlainStep {
  operation?: string;
  outcome: Fields;
  repeat(comparator: Comparator): Promise<Fields | undefined>;
}

/** A coin that falls the same way this often is taken for a constant. */
const MAX_REPEATS = 10;

/** The places in responses at which two runs of the same plain service differ. */
export class RandomValues {
  readonly #paths = new Map<string, Set<string>>();

  constructor(private readonly named: readonly string[]) {}

  of(operation: string): ReadonlySet<string> {
    return this.#paths.get(operation) ?? new Set();
  }

  /** Such as `invite: data.token`. */
  list(): string[] {
    const all = [...this.#paths].flatMap(([id, paths]) =>
      [...paths].map((path) => `${id}: ${path}`),
    );
    return all.sort();
  }

  /** Repeats `steps` until each of the last one's `paths` has come out differently. */
  async areRandom(
    paths: readonly string[],
    steps: readonly PlainStep[],
    reset: () => Promise<void>,
  ): Promise<boolean> {
    const last = steps.at(-1)?.operation ?? '';
    for (let count = 0; count < MAX_REPEATS; count++) {
      await reset();
      const comparator = new Comparator(this.named);
      for (const { operation, outcome, repeat } of steps) {
        const again = await repeat(comparator);
        // The service is in another state from here on.
        if (again?.status !== outcome.status) break;
        for (const part of Object.keys(outcome)) {
          const found = comparator.differences(outcome[part], again?.[part], part);
          if (operation === undefined || found.length === 0) continue;
          this.#paths.set(
            operation,
            new Set([...this.of(operation), ...found.map(({ path }) => path)]),
          );
        }
      }
      if (paths.every((path) => this.of(last).has(path))) return true;
    }
    return false;
  }
}
