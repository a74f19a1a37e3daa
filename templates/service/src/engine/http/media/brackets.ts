import type { Shape } from '../../schema/shape.js';
import { MAX_DEPTH } from '../json-body.js';
import { checked, shapeAt, type TextValues } from './text-values.js';

interface Field {
  keys: readonly string[];
  raws: readonly string[];
}

/** Reads fields such as `filter[size][min]=4`, `tags[]=a` and `lines[0][sku]=b` as one value. */
export function bracketedValue(
  fields: readonly (readonly [string, readonly string[]])[],
  shape: Shape,
  values: TextValues,
): unknown {
  const split = fields.map(([field, raws]): Field => {
    const keys = field.slice(values.name.length + 1, -1).split('][', MAX_DEPTH);
    if (keys.length === MAX_DEPTH) throw values.error('is nested too deeply');
    return { keys, raws };
  });
  return checked(valueOf(split, 0, shape, values));
}

/** `fields` share their first `depth` keys. A tree of all keys would cost too much memory. */
function valueOf(
  fields: readonly Field[],
  depth: number,
  shape: Shape | undefined,
  values: TextValues,
): unknown {
  const raws = rawsOf(fields, depth);
  if (raws) return values.repeated(raws, shape);
  const children = new Map<string, Field[]>();
  for (const field of fields) {
    const key = field.keys[depth];
    if (key === undefined) throw values.error('must not have both a value and members');
    const siblings = children.get(key);
    if (siblings) siblings.push(field);
    else children.set(key, [field]);
  }
  const isList = shape?.types.has('array') || children.has('');
  if (!isList || [...children.keys()].some((key) => !/^\d*$/.test(key))) {
    // Replace each group by its value in the same map, so that both are never in memory at once.
    const members: Map<string, unknown> = children;
    for (const [key, below] of children) {
      members.set(key, valueOf(below, depth + 1, shapeAt(shape, key), values));
    }
    return Object.fromEntries(members);
  }
  // An index only sets the order, so a large one allocates nothing.
  const items = [...children]
    .sort(([a], [b]) => Number(a) - Number(b))
    .flatMap(([key, below]) => {
      const listed = key === '' && rawsOf(below, depth + 1);
      return listed
        ? listed.map((raw) => values.member(raw, shape?.items))
        : [valueOf(below, depth + 1, shape?.items, values)];
    });
  // `flatMap` over-allocates, which is most of a short list's memory. The copy is exact.
  return items.slice();
}

/** The raw values at this depth, or undefined if there are members below it. */
function rawsOf([field, other]: readonly Field[], depth: number): Field['raws'] | undefined {
  return !other && field?.keys.length === depth ? field.raws : undefined;
}
