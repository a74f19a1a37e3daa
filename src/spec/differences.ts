import { diffArrays } from 'diff';
import { entryOf, isContainer, isRecord, type Container } from '../json.js';
import type { SpecPath } from './types.js';

const LONGEST_VALUE = 60;

interface Place {
  /** In the newer data. */
  path: SpecPath;
  /** The same path, but a list's entry goes by its id or name, or is left out. */
  names: string[];
}

interface Entry {
  key: string | number;
  name?: string;
  value: unknown;
}

/** Each difference, with words for it such as `has changed from 1 to 2`. */
export function* differences(
  was: unknown,
  is: unknown,
  place: Place = { path: [], names: [] },
): Generator<[Place, string]> {
  // A config or applies_to that comes or goes is told key by key.
  const isPartOfStandard = place.path[0] === 'transformations' && place.path.length > 2;
  const [before, after] =
    isPartOfStandard && isRecord(was ?? is) ? [was ?? {}, is ?? {}] : [was, is];
  if (isContainer(before) && isContainer(after) && isRecord(before) === isRecord(after)) {
    yield* entryDifferences(before, after, place);
  } else if (was !== is) yield [place, changeOf(was, is)];
}

function* entryDifferences(
  was: Container,
  is: Container,
  place: Place,
): Generator<[Place, string]> {
  const [before, after] = [entriesOf(was), entriesOf(is)];
  const gone = [...before].filter(([identity]) => !after.has(identity)).map(([, entry]) => entry);
  const moved = movedAmong(before, after);

  for (const [identity, { key, name, value }] of after) {
    const inner = { path: [...place.path, key], names: [...place.names, ...(name ? [name] : [])] };
    const isUnnamed = name === undefined;
    let old = before.get(identity);
    // An edited entry without a name, such as a rule, looks like one that went and one that came.
    if (!old && isUnnamed && isRecord(value) && isRecord(gone[0]?.value) && !gone[0].name) {
      old = gone.shift();
    }
    if (moved.has(identity))
      yield [inner, isUnnamed ? `has moved ${entryText(value)}` : 'has moved'];
    if (!old && isUnnamed) yield [inner, `has gained ${entryText(value)}`];
    else yield* differences(old?.value, value, inner);
  }
  for (const { key, name, value } of gone) {
    const path = Array.isArray(is) ? place.path : [...place.path, key];
    if (name === undefined) yield [place, `has lost ${entryText(value)}`];
    else yield* differences(value, undefined, { path, names: [...place.names, name] });
  }
}

/** By what identifies each: its key, in a list its id or name, or failing that its value. */
function entriesOf(container: Container): Map<string, Entry> {
  if (!Array.isArray(container)) {
    const present = Object.entries(container).filter(([, value]) => value !== undefined);
    return new Map(present.map(([key, value]) => [key, { key, name: key, value }]));
  }
  const counts = new Map<string, number>();
  return new Map(
    container.map((value, key) => {
      const names = [entryOf(value, 'id'), entryOf(value, 'name')];
      const name = names.find((each) => typeof each === 'string');
      const identity = name ?? JSON.stringify(value);
      counts.set(identity, (counts.get(identity) ?? 0) + 1);
      return [`${counts.get(identity)} ${identity}`, { key, name, value }];
    }),
  );
}

/** The fewest entries whose move explains the new order. */
function movedAmong(before: Map<string, Entry>, after: Map<string, Entry>): Set<string> {
  const was = [...before.keys()].filter((identity) => after.has(identity));
  const is = [...after.keys()].filter((identity) => before.has(identity));
  return new Set(diffArrays(was, is).flatMap(({ added, value }) => (added ? value : [])));
}

function changeOf(was: unknown, is: unknown): string {
  const [from, to] = [was, is].map((value) => (isRecord(value) ? undefined : short(value)));
  if (was === undefined) return to ? `has been set to ${to}` : 'has been added';
  if (is === undefined) return from ? `(it was ${from}) has been removed` : 'has been removed';
  return from && to ? `has changed from ${from} to ${to}` : 'has changed';
}

function entryText(value: unknown): string {
  return short(value) ?? 'an entry';
}

function short(value: unknown): string | undefined {
  const text = JSON.stringify(value) as string | undefined;
  return text && text.length <= LONGEST_VALUE ? text : undefined;
}
