// Checks own standards against each other and the built-in ones.
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { suggest } from '../../diagnostics/suggest.js';
import { mustPrecede } from '../../standards/order.js';
import { standards as builtIn } from '../../standards/registry.js';
import type { Standard } from '../../standards/standard.js';
import type { Problem } from './standard-checks.js';

/** The files at the top of `src/middleware/` that are not named after a standard. */
export const RESERVED_IDS = ['outbound', 'response', 'setup'];

/** What `Env` has itself, in some service. */
export const RESERVED_VALUES = `accessTokens accountRules accounts afterCommit cached call caller
  constructor deadline enqueue forCall logger outbound outboundHeaders platform requestId services
  settings signal storage store transaction values`.split(/\s+/);

export function clashesOf(own: readonly Standard[]): Diagnostic[] {
  const all = [...builtIn, ...own];
  return own.flatMap((standard) => {
    const earlier = all.slice(0, all.indexOf(standard));
    const taken = [...takenId(standard, earlier)];
    const problems = taken[0]
      ? taken
      : [...takenValues(standard, earlier), ...order(standard, all)];
    return problems.map(([path, ...text]) =>
      diagnostic('standard/clash', standard.locate?.(path), ...text),
    );
  });
}

/** Ids that differ only in `_` and `-` would give the same names in code. */
function isSameId(one: string, other: string): boolean {
  return one.replace(/[_-]/g, '') === other.replace(/[_-]/g, '');
}

export function isTakenId(id: string, earlier = builtIn): boolean {
  return RESERVED_IDS.includes(id) || earlier.some((other) => isSameId(other.id, id));
}

function* takenId({ id }: Standard, earlier: Standard[]): Generator<Problem> {
  if (!isTakenId(id, earlier)) return;
  const first = earlier.find((other) => isSameId(other.id, id));
  const place = first?.locate?.(['id']);
  const message = place
    ? `The standard ${first?.id} is defined already, at ${place.file}:${place.line}.`
    : `stdgen uses the id ${first?.id ?? id} itself.`;
  yield [['id'], message, 'A standard cannot be replaced. Give this one another id.'];
}

function* takenValues({ values = [] }: Standard, earlier: Standard[]): Generator<Problem> {
  for (const { name } of values) {
    const owner = earlier.find((other) => other.values?.some((each) => each.name === name));
    if (!owner && !RESERVED_VALUES.includes(name) && !(name in {})) continue;
    const message = `Env has ${name} already${owner ? `, from ${owner.id}` : ''}.`;
    yield [['env', name], message, 'Rename this one.'];
  }
}

function* order(standard: Standard, all: Standard[]): Generator<Problem> {
  const ids = all.map(({ id }) => id);
  for (const key of ['inside', 'outside'] as const) {
    for (const id of Object.keys(standard[key] ?? {})) {
      const other = all.find((each) => each.id === id);
      if (!other) yield [[key], `There is no standard ${JSON.stringify(id)}.`, suggest(id, ids)];
      else if (key === 'outside' && other.always) {
        yield [[key], `${id} always runs before other standards.`, `Remove ${id} here.`];
      }
    }
  }
  const before = new Set(all.filter((other) => mustPrecede(other, standard)));
  for (const inner of before) {
    for (const outer of all) if (mustPrecede(outer, inner)) before.add(outer);
  }
  if (!before.has(standard)) return;
  const message = `By inside and outside, ${standard.id} would have to run before itself.`;
  yield [[standard.outside ? 'outside' : 'inside'], message, 'Remove one of those rules.'];
}
