import { entryOf, isContainer } from '../../json.js';
import type { Standard } from '../../standards/standard.js';
import { positionOf, removeEntry, setEntry } from '../reader/positions.js';
import type { SchemaName } from '../schemas/index.js';
import type { SpecPath } from '../types.js';
import type { Violation } from './explain.js';
import { violationsOf } from './validate.js';

/** What recovery dropped. References to it can no longer be checked. */
export type Loss = 'roles' | 'errors' | 'standards' | 'everything';

interface Rule {
  /** Matches the start of a violation's path; that start is the entry to drop. */
  entry: RegExp;
  /** A replacement for the entry, so that its name stays known. */
  placeholder?: () => unknown;
  loses?: Loss;
}

const anyField = (): unknown => ({ type: 'string' });

/** The first matching rule applies. If none matches, only the invalid value is dropped. */
const RULES: Record<SchemaName, Rule[]> = {
  transformations: [
    { entry: /^transformations(\/\d+)?$/, loses: 'everything' },
    { entry: /^transformations\/\d+(?=\/id$)/, loses: 'standards' },
    { entry: /^transformations\/\d+\/applies_to/ },
    { entry: /^composition_order/ },
    { entry: /^standards/, loses: 'everything' },
  ],
  effects: [
    { entry: /^error_types(\/\d+(\/variants(\/\d+)?)?)?$/, loses: 'errors' },
    { entry: /^error_types\/\d+(?=\/id$)/, loses: 'errors' },
    { entry: /^error_types\/\d+\/variants\/\d+\/payload\/[^/]*/, placeholder: anyField },
    { entry: /^error_types\/\d+\/variants\/\d+(?=\/(name|code|payload)$)/, loses: 'errors' },
    { entry: /^environment_types\/\d+(\/fields\/\d+)?(?=\/(id|name|type)$)/ },
  ],
  api: [
    { entry: /^(resources|accounts)$/, loses: 'everything' },
    { entry: /^accounts\/fields\/[^/]*/, placeholder: anyField },
    { entry: /^(resources|jobs)\/[^/]*\/(fields|payload)\/[^/]*/, placeholder: anyField },
    { entry: /^resources\/[^/]*$/, placeholder: () => ({}), loses: 'roles' },
    { entry: /^resources\/[^/]*\/roles/, loses: 'roles' },
    { entry: /^resources\/[^/]*\/(parent|path)$/, loses: 'everything' },
    { entry: /^resources\/[^/]*\/access\/[^/]*/ },
    {
      entry: /^operations\/[^/]*\/(params|query|headers|body|output)\/[^/]*/,
      placeholder: anyField,
    },
    { entry: /^operations\/[^/]*\/(access|errors)/ },
    { entry: /^operations\/[^/]*(?=\/(route|within|params|output)$)/ },
  ],
};

/** One fix can expose another violation, as when a list becomes too short. */
const MAX_ROUNDS = 10;

/**
 * Edits invalid data to match its schema, so that the model can report what else is wrong in the
 * same run. Nothing is ever generated from the result.
 */
export function recover(
  name: SchemaName,
  data: unknown,
  found: Violation[],
  own?: readonly Standard[],
): Set<Loss> {
  const losses = new Set<Loss>();
  let violations = found;
  for (let round = 0; violations.length > 0 && round < MAX_ROUNDS; round++) {
    // Plan all fixes first, then apply them from the highest index down, as removal shifts a list.
    const fixes = violations.map((violation) => planFix(name, data, violation, losses));
    const byEntry = new Map(fixes.map((planned) => [JSON.stringify(planned.path), planned]));
    const index = ({ path }: Fix): number => Number(path.at(-1)) || 0;
    for (const { apply } of [...byEntry.values()].sort((a, b) => index(b) - index(a))) apply();
    violations = violationsOf(name, data, own);
  }
  if (violations.length > 0) losses.add('everything');
  return losses;
}

interface Fix {
  path: SpecPath;
  apply: () => void;
}

function planFix(name: SchemaName, data: unknown, violation: Violation, losses: Set<Loss>): Fix {
  const { code, meant, part } = violation;
  const joined = violation.path.map((step) => String(step).replaceAll('/', '_')).join('/');
  const isSpelling = meant !== undefined || code === 'spec/unknown-key';
  const rule = isSpelling ? undefined : RULES[name].find(({ entry }) => entry.test(joined));
  const length = rule?.entry.exec(joined)?.[0].split('/').length;
  const path = violation.path.slice(0, length ?? (code === 'spec/missing-key' ? -1 : undefined));
  if (rule?.loses) losses.add(rule.loses);

  const key = path.at(-1);
  const parent = path.slice(0, -1).reduce(entryOf, data);
  const apply = (): void => {
    if (key === undefined || !isContainer(parent)) return;
    if (rule?.placeholder) return setEntry(parent, key, rule.placeholder());
    if (meant !== undefined && part === 'value') return setEntry(parent, key, meant);
    if (meant !== undefined && entryOf(parent, meant) === undefined) {
      setEntry(parent, meant, entryOf(parent, key), positionOf(parent, key));
    }
    removeEntry(parent, key);
  };
  return { path, apply };
}
