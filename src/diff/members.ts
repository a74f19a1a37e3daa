import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../json.js';
import { isAbsent } from '../model/content.js';
import { breaks, finding, fromTo, type Direction, type Finding } from './change.js';
import type { Constraints, Shape, Shapes } from './shapes.js';

/** A property, a parameter, a header or a body. */
export interface Member {
  constraints: Constraints;
  required: boolean;
  default?: unknown;
}

export function memberOf(schema: JsonSchema, required: boolean): Member {
  return { constraints: [schema], required, default: schema.default };
}

/** The properties of an object that are sent in this direction. */
export function propertiesOf(
  { parts }: Shape,
  direction: Direction,
  shapes: Shapes,
): Map<string, Member> {
  const required = new Set(parts.flatMap((part) => part.required ?? []));
  const declared = new Map<string, JsonSchema[]>([...required].map((name) => [name, []]));
  for (const [name, schema] of parts.flatMap((part) => Object.entries(part.properties ?? {}))) {
    declared.set(name, [...(declared.get(name) ?? []), schema]);
  }
  const hidden = direction === 'input' ? 'readOnly' : 'writeOnly';
  const members = new Map<string, Member>();
  for (const [name, constraints] of declared) {
    const all = shapes.of(constraints).flatMap((shape) => shape.parts);
    if (all.some((part) => part[hidden] || isAbsent(part))) continue;
    const fallback = all.find((part) => part.default !== undefined)?.default;
    members.set(name, { constraints, required: required.has(name), default: fallback });
  }
  return members;
}

/** Compares whether a member exists, whether it is required, and its default. */
export function comparePresence(
  before: Member | undefined,
  after: Member | undefined,
  direction: Direction,
  subject: string,
): Finding[] {
  const isInput = direction === 'input';
  const isNeeded = (member: Member): boolean =>
    member.required && !(isInput && member.default !== undefined);
  // Breaking either way: an input is now rejected or ignored, and an output is missing.
  if (!after) return before ? [finding('field', true, `${subject} was removed`)] : [];
  if (!before) {
    const breaking = isInput && isNeeded(after);
    return [
      finding('field', breaking, `${subject} was added${breaking ? ', and is required' : ''}`),
    ];
  }
  if (isNeeded(before) !== isNeeded(after)) {
    const [effect, words] = isNeeded(after)
      ? (['narrower', isInput ? 'required' : 'always there'] as const)
      : (['wider', 'optional'] as const);
    return [finding('field', breaks(direction, effect), `${subject} is now ${words}`)];
  }
  if (!isInput || isDeepStrictEqual(before.default, after.default)) return [];
  const message = `${subject}: the default ${fromTo(before.default, after.default)}`;
  return [finding('field', before.default !== undefined, message)];
}
