import { entryOf, isContainer } from '../../json.js';
import { positionOf, removeEntry, setEntry } from '../reader/positions.js';
import type { SchemaName } from '../schemas/index.js';
import type { SpecPath } from '../types.js';
import type { Fault } from './explain.js';
import { faultsOf } from './errors.js';

/** Something that other parts refer to, which cannot be checked once it has been dropped. */
export type Loss = 'roles' | 'errors' | 'standards' | 'everything';

interface Rule {
  /** Matches the start of a fault's path; that start is the entry to drop. */
  entry: RegExp;
  /** What takes its place, so that its name stays known. */
  standIn?: () => unknown;
  loses?: Loss;
}

const anyField = (): unknown => ({ type: 'string' });

/** The first rule that matches holds. With none, just the faulty value is dropped. */
const RULES: Record<SchemaName, Rule[]> = {
  transformations: [
    { entry: /^transformations(\/\d+)?$/, loses: 'everything' },
    { entry: /^transformations\/\d+(?=\/id$)/, loses: 'standards' },
    { entry: /^transformations\/\d+\/applies_to/ },
    { entry: /^composition_order/ },
    { entry: /^extends$/, loses: 'everything' },
  ],
  effects: [
    { entry: /^error_types(\/\d+(\/variants(\/\d+)?)?)?$/, loses: 'errors' },
    { entry: /^error_types\/\d+(?=\/id$)/, loses: 'errors' },
    { entry: /^error_types\/\d+\/variants\/\d+\/payload\/[^/]*/, standIn: anyField },
    { entry: /^error_types\/\d+\/variants\/\d+(?=\/(name|code|payload)$)/, loses: 'errors' },
    { entry: /^environment_types\/\d+(\/fields\/\d+)?(?=\/(id|name|type)$)/ },
    { entry: /^extends$/, loses: 'everything' },
  ],
  api: [
    { entry: /^(resources|accounts)$/, loses: 'everything' },
    { entry: /^accounts\/fields\/[^/]*/, standIn: anyField },
    { entry: /^(resources|jobs)\/[^/]*\/(fields|payload)\/[^/]*/, standIn: anyField },
    { entry: /^resources\/[^/]*$/, standIn: () => ({}), loses: 'roles' },
    { entry: /^resources\/[^/]*\/roles/, loses: 'roles' },
    { entry: /^resources\/[^/]*\/(parent|path)$/, loses: 'everything' },
    { entry: /^resources\/[^/]*\/access\/[^/]*/ },
    { entry: /^operations\/[^/]*\/(params|query|body|output)\/[^/]*/, standIn: anyField },
    { entry: /^operations\/[^/]*\/(access|errors)/ },
    { entry: /^operations\/[^/]*(?=\/(route|within|params|output)$)/ },
  ],
};

/** Mending one fault can bare another, as when a list is left too short. */
const MOST_ROUNDS = 10;

/**
 * Makes faulty data fit its schema, so that the model can report what else is wrong in the same
 * run. Nothing is ever generated from the result.
 */
export function mend(name: SchemaName, data: unknown, found: Fault[]): Set<Loss> {
  const losses = new Set<Loss>();
  let faults = found;
  for (let round = 0; faults.length > 0 && round < MOST_ROUNDS; round++) {
    // All are found before any is made, and later entries go first, as removal shifts a list.
    const mends = faults.map((fault) => planMend(name, data, fault, losses));
    const byEntry = new Map(mends.map((planned) => [JSON.stringify(planned.path), planned]));
    const index = ({ path }: Mend): number => Number(path.at(-1)) || 0;
    for (const { apply } of [...byEntry.values()].sort((a, b) => index(b) - index(a))) apply();
    faults = faultsOf(name, data);
  }
  if (faults.length > 0) losses.add('everything');
  return losses;
}

interface Mend {
  path: SpecPath;
  apply: () => void;
}

function planMend(name: SchemaName, data: unknown, fault: Fault, losses: Set<Loss>): Mend {
  const steps = fault.path.map((step) => String(step).replaceAll('/', '_'));
  const isSpelling = fault.meant !== undefined || fault.code === 'spec/unknown-key';
  const rule = isSpelling ? undefined : RULES[name].find((r) => r.entry.test(steps.join('/')));
  const length = rule?.entry.exec(steps.join('/'))?.[0].split('/').length;
  const path = fault.path.slice(0, length ?? (fault.code === 'spec/missing-key' ? -1 : undefined));
  if (rule?.loses) losses.add(rule.loses);

  const key = path.at(-1);
  const parent = path.slice(0, -1).reduce(entryOf, data);
  const apply = (): void => {
    if (key === undefined || !isContainer(parent)) return;
    const { meant, part } = fault;
    if (rule?.standIn) return setEntry(parent, key, rule.standIn());
    if (meant !== undefined && part === 'value') return setEntry(parent, key, meant);
    if (meant !== undefined && entryOf(parent, meant) === undefined) {
      setEntry(parent, meant, entryOf(parent, key), positionOf(parent, key));
    }
    removeEntry(parent, key);
  };
  return { path, apply };
}
