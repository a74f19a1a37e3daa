import { camelCase } from 'change-case';
import type { JsonSchema } from '../json.js';
import { FIELD_KEYWORDS, FIELD_KINDS, isFlag } from '../spec/field-keywords.js';
import type { FieldKind, KeywordValues } from '../spec/field-keywords.js';
import type { FieldSpec } from '../spec/types.js';
import type { Reporter } from './reporter.js';
import { plainSchema } from './schema/normalize.js';

type CamelCase<Name extends string> = Name extends `${infer Head}_${infer Tail}`
  ? `${Head}${Capitalize<CamelCase<Tail>>}`
  : Name;
type OrUnset<Value> = [Value] extends [boolean] ? boolean : Value | undefined;

/** Each field keyword under its name in camel case. A flag that the spec omits is false. */
type Keywords = { [Name in keyof KeywordValues as CamelCase<Name>]: OrUnset<KeywordValues[Name]> };

export interface Field extends Keywords {
  name: string;
  /** Plain JSON Schema for a value that is present and not null. */
  schema: JsonSchema;
}

export function fieldOf(name: string, spec: FieldSpec, where: Reporter): Field {
  const keywords = [...FIELD_KEYWORDS.keys()].map((keyword) => [
    camelCase(keyword),
    spec[keyword] ?? (isFlag(keyword) ? false : undefined),
  ]);
  return { ...(Object.fromEntries(keywords) as Keywords), name, schema: plainSchema(spec, where) };
}

/** Reports each keyword of `spec` that is not allowed on this kind of field. */
export function checkKeywordsFor(kind: FieldKind, spec: FieldSpec, where: Reporter): void {
  for (const [keyword, { notOn }] of FIELD_KEYWORDS) {
    if (!spec[keyword] || !notOn?.includes(kind)) continue;
    const message = `${keyword} has no meaning on ${FIELD_KINDS[kind]}.`;
    where.at(keyword).key.report('field/misplaced-keyword', message, 'Remove it.');
  }
}
