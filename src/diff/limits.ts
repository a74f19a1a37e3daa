import { listed } from '../diagnostics/listed.js';
import { breaks, finding, fromTo, missingFrom, type Direction, type Finding } from './change.js';
import type { Shape } from './shapes.js';

/** The bounds of each type: 1 for a lower bound, -1 for an upper one. */
const NUMBER_BOUNDS = { minimum: 1, exclusiveMinimum: 1, maximum: -1, exclusiveMaximum: -1 };
const BOUNDS: Record<string, Record<string, number>> = {
  string: { minLength: 1, maxLength: -1 },
  integer: NUMBER_BOUNDS,
  number: NUMBER_BOUNDS,
  array: { minItems: 1, maxItems: -1 },
  object: { minProperties: 1, maxProperties: -1 },
};

/** Keywords for which any new value may reject input that was valid. */
const RULES: Record<string, string[]> = {
  string: ['format', 'pattern'],
  integer: ['format', 'multipleOf'],
  number: ['format', 'multipleOf'],
  array: ['uniqueItems'],
};

/** Compares the constraints of two shapes of one type, but not their properties or items. */
export function compareLimits(
  before: Shape,
  after: Shape,
  direction: Direction,
  subject: string,
): Finding[] {
  const found = compareValues(before, after, direction, subject);
  for (const [keyword, sign] of Object.entries(BOUNDS[after.type] ?? {})) {
    const [old, fresh] = [tightness(before, keyword, sign), tightness(after, keyword, sign)];
    if (old === fresh) continue;
    const [from, to] = [old, fresh].map((each) => (each === -Infinity ? undefined : each * sign));
    const breaking = direction === 'input' && fresh > old;
    found.push(finding('field', breaking, `${subject}: ${keyword} ${fromTo(from, to)}`));
  }
  for (const keyword of RULES[after.type] ?? []) {
    const [old, fresh] = [settingsOf(before, keyword), settingsOf(after, keyword)];
    const [lost, gained] = [missingFrom(fresh, old), missingFrom(old, fresh)];
    if (lost.length + gained.length === 0) continue;
    // Clients parse output by its format, but do not rely on a pattern.
    const breaking =
      direction === 'input' ? gained.length > 0 : keyword === 'format' && lost.length > 0;
    found.push(finding('field', breaking, `${subject}: ${keyword} ${fromTo(lost[0], gained[0])}`));
  }
  return found;
}

function compareValues(
  { values: old }: Shape,
  { values: fresh }: Shape,
  direction: Direction,
  subject: string,
): Finding[] {
  const describe = (effect: 'narrower' | 'wider', words: string, values: unknown[]): Finding[] => {
    if (values.length === 0) return [];
    const list = listed(values.map((value) => JSON.stringify(value)));
    return [finding('enum', breaks(direction, effect), `${subject} ${words} ${list}`)];
  };
  if (!old) return describe('narrower', 'is now limited to', fresh ?? []);
  if (!fresh) return describe('wider', 'is no longer limited to', old);
  return [
    ...describe('narrower', 'can no longer be', missingFrom(fresh, old)),
    ...describe('wider', 'can now be', missingFrom(old, fresh)),
  ];
}

/** The strictest of a shape's bounds, signed so that a greater number is stricter. */
function tightness({ parts }: Shape, keyword: string, sign: number): number {
  const isCount = /Length|Items|Properties/.test(keyword);
  const bounds = parts
    .map((part) => part[keyword])
    .filter((bound) => typeof bound === 'number')
    // Implicit bounds do not count: an integer's safe range, and a minimum length of 0.
    .filter((bound) => Math.abs(bound) !== Number.MAX_SAFE_INTEGER)
    .filter((bound) => !(isCount && sign > 0 && bound === 0));
  return Math.max(...bounds.map((bound) => bound * sign));
}

function settingsOf({ parts }: Shape, keyword: string): unknown[] {
  return parts.map((part) => part[keyword]).filter(Boolean);
}
