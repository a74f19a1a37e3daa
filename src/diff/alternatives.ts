import { propertiesOf } from '../model/schema/parts.js';
import type { Shape } from './shapes.js';

export interface Matched {
  pairs: [before: Shape, after: Shape][];
  removed: Shape[];
  added: Shape[];
}

/** Keys that identify a union member across versions, most reliable first. */
const MATCH_KEYS: ((shape: Shape) => string | undefined)[] = [
  ({ name, type }) => name && `${type} ${name}`,
  tagOf,
  (shape) => `${shape.type} ${outlineOf(shape)}`,
  ({ type }) => type,
  ({ type }) => (type === 'integer' ? 'number' : type),
];

/** Pairs the members of two unions, whatever their order. */
export function matchShapes(before: readonly Shape[], after: readonly Shape[]): Matched {
  const pairs: Matched['pairs'] = [];
  const [removed, added] = [new Set(before), new Set(after)];
  for (const keyOf of before.length + after.length > 2 ? MATCH_KEYS : MATCH_KEYS.slice(-1)) {
    const unmatched = new Map<string | undefined, Shape[]>();
    for (const shape of added) {
      const key = keyOf(shape);
      if (key) unmatched.set(key, [...(unmatched.get(key) ?? []), shape]);
    }
    for (const shape of removed) {
      const match = unmatched.get(keyOf(shape))?.shift();
      if (!match) continue;
      pairs.push([shape, match]);
      removed.delete(shape);
      added.delete(match);
    }
  }
  return { pairs, removed: [...removed], added: [...added] };
}

/** The properties with one possible value, which tell the members of a union apart. */
function tagOf({ parts }: Shape): string | undefined {
  const tags = propertiesOf(parts)
    .map(([name, schema]) => [name, schema.enum?.length === 1 ? schema.enum[0] : schema.const])
    .filter(([, value]) => value !== undefined);
  return tags.length > 0 ? JSON.stringify(tags.sort()) : undefined;
}

function outlineOf({ parts, values }: Shape): string {
  const features = parts.flatMap(({ properties = {}, required = [], format, pattern, items }) => [
    ...Object.keys(properties),
    ...required,
    format,
    pattern,
    typeof items === 'object' && (items.$ref ?? items.type),
  ]);
  return JSON.stringify([values !== undefined, features.filter(Boolean).sort()]);
}
