import type { SourceText } from '../../diagnostics/source-text.js';
import { entryOf, isContainer, type Container, type Mapping } from '../../json.js';
import type { SpecDocument } from '../types.js';

/** Where one entry of a mapping or list was written. */
export interface Position {
  source: SourceText;
  key: number;
  value: number;
}

type Key = string | number;

/**
 * Positions are keyed by container, not by path, so they stay correct when entries are merged from
 * other files, renamed or removed.
 */
const positions = new WeakMap<Container, Map<string, Position>>();

export function positionOf(container: Container, key: Key): Position | undefined {
  return positions.get(container)?.get(String(key));
}

export function setEntry(
  container: Container,
  key: Key,
  value: unknown,
  position?: Position,
): void {
  if (key === '__proto__') {
    const descriptor = { value, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(container, key, descriptor);
  } else (container as Mapping)[key] = value;
  if (!position) return;
  let known = positions.get(container);
  if (!known) positions.set(container, (known = new Map<string, Position>()));
  known.set(String(key), position);
}

export function removeEntry(container: Container, key: Key): void {
  if (!Array.isArray(container)) {
    Reflect.deleteProperty(container, key);
    return;
  }
  for (let index = Number(key); index < container.length - 1; index++) {
    setEntry(container, index, container[index + 1], positionOf(container, index + 1));
  }
  container.pop();
}

/** `root` is the position of the data as a whole. */
export function documentOf<Data>(data: Data, root: Position): SpecDocument<Data> {
  return {
    data,
    locate(path, part = 'value') {
      let position = root;
      let value: unknown = data;
      for (const key of path) {
        const next = isContainer(value) ? positionOf(value, key) : undefined;
        if (!next) return position.source.locate(position.key);
        position = next;
        value = entryOf(value, key);
      }
      return position.source.locate(position[part]);
    },
  };
}
