import type { Shape } from '../../../schema/shape.js';
import { MAX_DEPTH } from '../json-body.js';
import { checked, shapeAt, type TextValues } from './text-values.js';

interface Branch {
  raws: readonly string[];
  children: Map<string, Branch>;
}

/** Reads fields such as `filter[size][min]=4`, `tags[]=a` and `lines[0][sku]=b` as one value. */
export function bracketedValue(
  fields: readonly (readonly [string, readonly string[]])[],
  shape: Shape,
  values: TextValues,
): unknown {
  const root = emptyBranch();
  for (const [field, raws] of fields) {
    const keys = field.slice(values.name.length + 1, -1).split('][');
    if (keys.length >= MAX_DEPTH) throw values.refusal('is nested too deeply');
    keys.reduce(childOf, root).raws = raws;
  }
  return checked(valueOf(root, shape, values));
}

function valueOf(
  { raws, children }: Branch,
  shape: Shape | undefined,
  values: TextValues,
): unknown {
  if (children.size === 0) return values.repeated(raws, shape);
  if (raws.length > 0) throw values.refusal('must not have both a value and members');
  const members = [...children];
  const isList = shape?.types.has('array') || children.has('');
  if (!isList || members.some(([key]) => !/^\d*$/.test(key))) {
    return Object.fromEntries(
      members.map(([key, child]) => [key, valueOf(child, shapeAt(shape, key), values)]),
    );
  }
  // An index only gives the order, so a large one costs nothing.
  return members
    .sort(([a], [b]) => Number(a) - Number(b))
    .flatMap(([key, child]) =>
      key === '' && child.children.size === 0
        ? child.raws.map((raw) => values.member(raw, shape?.items))
        : [valueOf(child, shape?.items, values)],
    );
}

function childOf({ children }: Branch, key: string): Branch {
  const child = children.get(key) ?? emptyBranch();
  children.set(key, child);
  return child;
}

function emptyBranch(): Branch {
  return { raws: [], children: new Map() };
}
