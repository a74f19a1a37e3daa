import type { Operation } from '../model/operation.js';
import type { Outcome } from '../model/oracle/rules.js';

export type ChangeKind = 'route' | 'field' | 'enum' | 'error' | 'access' | 'standard';

/** One difference between two versions of an API. */
export interface ApiChange {
  /** A caller that worked with the older version may fail with the newer. */
  breaking: boolean;
  kind: ChangeKind;
  message: string;
  /** The routes that it affects, such as `GET /api/v1/projects`. None if it is service-wide. */
  routes: string[];
}

/** A caller who may now call an operation, and could not before. */
export interface OpenedCell {
  /** As in gen/access.md, which also explains `caller`. */
  operation: string;
  route: string;
  caller: string;
  /** Null for a new operation. */
  was: Outcome | null;
}

/** The changes between two APIs. `from` and `to` are as the user wrote them. */
export interface ApiDiff {
  from: string;
  to: string;
  /** Whether any change is breaking. */
  breaking: boolean;
  changes: ApiChange[];
  /** Present if access is wider. */
  opened?: OpenedCell[];
}

export type Finding = Omit<ApiChange, 'routes'>;

/** Whether callers send a value or receive it. */
export type Direction = 'input' | 'output';

/** Callers break when they may send less, or must expect more. */
export function breaks(direction: Direction, effect: 'narrower' | 'wider'): boolean {
  return (direction === 'input') === (effect === 'narrower');
}

export function finding(kind: ChangeKind, breaking: boolean, message: string): Finding {
  return { breaking, kind, message };
}

/** An operation as it was and as it is. */
export type OperationPair = readonly [before: Operation, after: Operation];

export function routeOf({ method, path }: Operation): string {
  return `${method} ${path}`;
}

/** The items that `others` lacks, compared as JSON. */
export function missingFrom<Item>(others: readonly Item[], items: readonly Item[]): Item[] {
  const present = new Set(others.map((item) => JSON.stringify(item)));
  return items.filter((item) => !present.has(JSON.stringify(item)));
}

/** Each key of either side, with its value before and after. */
export function* aligned<Key, Value>(
  before: ReadonlyMap<Key, Value>,
  after: ReadonlyMap<Key, Value>,
): Generator<[key: Key, before: Value | undefined, after: Value | undefined]> {
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    yield [key, before.get(key), after.get(key)];
  }
}

export function keyed<Item, Key>(items: readonly Item[], key: (item: Item) => Key): Map<Key, Item> {
  return new Map(items.map((item) => [key(item), item]));
}

/** Such as `was 5, is now unset`. */
export function fromTo(before: unknown, after: unknown): string {
  return `was ${JSON.stringify(before) ?? 'unset'}, is now ${JSON.stringify(after) ?? 'unset'}`;
}
