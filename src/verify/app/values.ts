import { isDeepStrictEqual } from 'node:util';
import { entryOf, isContainer } from '../../json.js';
import { preview } from '../comparator.js';

/** One value as each run gave it. `again` is from the second run of the plain app. */
export interface Values {
  plain: unknown;
  again: unknown;
  actual: unknown;
}

/** In text or in Express's error page. The standards add frames, and move the app's lines. */
const STACK_FRAME = /(\n {4}|<br> &nbsp; &nbsp;)at .*?(?=\n|<br>|<\/pre>|$)/g;

export function withoutFrames(text: string): string {
  return text.replace(STACK_FRAME, '');
}

/**
 * Describes the first difference that the standards make. A value that differs between the plain
 * runs is random, and only has to keep its type. `isGiven` accepts what the standards tell the app.
 */
export function difference(
  { plain, again, actual }: Values,
  place: string,
  isGiven: (value: unknown) => boolean = () => false,
): string | undefined {
  if (isGiven(actual) || kindOf(plain) !== kindOf(again)) return undefined;
  if (kindOf(plain) !== kindOf(actual)) return differs(place, actual, plain);
  if (!isContainer(plain) || !isContainer(again) || !isContainer(actual)) {
    return isSame(plain, again) && !isSame(plain, actual)
      ? differs(place, actual, plain)
      : undefined;
  }
  // Random keys, or a random length: only the part that both plain runs have can be compared.
  const isStable = isDeepStrictEqual(Object.keys(plain), Object.keys(again));
  if (!isStable && Array.isArray(plain)) return undefined;
  for (const key of Object.keys({ ...plain, ...(isStable && actual) })) {
    const inner = difference(
      { plain: entryOf(plain, key), again: entryOf(again, key), actual: entryOf(actual, key) },
      Array.isArray(plain) ? `${place}[${key}]` : `${place}.${key}`,
      isGiven,
    );
    if (inner) return inner;
  }
  return undefined;
}

export function differs(place: string, actual: unknown, plain: unknown): string {
  return `${place} is ${preview(actual)} with the standards, and ${preview(plain)} without them.`;
}

function isSame(one: unknown, other: unknown): boolean {
  if (typeof one !== 'string' || typeof other !== 'string') return one === other;
  return withoutFrames(one) === withoutFrames(other);
}

function kindOf(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}
