import type { FieldSpec } from '../../spec/types.js';

const SCALARS: [RegExp, FieldSpec][] = [
  [/^(string|str|text|uuid)$/i, { type: 'string' }],
  [/^(int(32|64)?|integer|long)$/i, { type: 'integer' }],
  [/^(float(32|64)?|number|double)$/i, { type: 'number' }],
  [/^(bool|boolean)$/i, { type: 'boolean' }],
  [/^(any|unknown|json)$/i, {}],
];

const listOf = (items: FieldSpec): FieldSpec => ({ type: 'array', items });
const mapOf = (values: FieldSpec): FieldSpec => ({ type: 'object', additionalProperties: values });
const optional = (value: FieldSpec): FieldSpec => ({ ...value, optional: true });

/** Each pattern captures the name of the type inside. Angle brackets have become square ones. */
const GENERICS: [RegExp, (inner: FieldSpec) => FieldSpec][] = [
  [/^(.+)\?$/, optional],
  [/^(.+)\[\]$/, listOf],
  [/^(?:list|array|seq|sequence|set|vec|vector)?\s*\[(.+)\]$/i, listOf],
  [/^(?:optional|option|maybe)\s*\[(.+)\]$/i, optional],
  [/^(?:map|dict|record)\s*\[\s*\w+\s*,(.+)\]$/i, mapOf],
];

/** Bounds the recursion. */
const LONGEST_GENERIC = 200;

/** The schema of a name such as `List[String]`. An unknown name allows any value. */
export function namedType(written: string, onUnknown?: (name: string) => void): FieldSpec {
  const name = written.trim().replaceAll('<', '[').replaceAll('>', ']');
  const scalar = SCALARS.find(([pattern]) => pattern.test(name));
  if (scalar) return scalar[1];
  for (const [pattern, wrap] of name.length > LONGEST_GENERIC ? [] : GENERICS) {
    const inner = pattern.exec(name)?.[1];
    if (inner !== undefined) return wrap(namedType(inner, onUnknown));
  }
  onUnknown?.(written.trim());
  return {};
}
