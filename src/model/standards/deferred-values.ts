// Converts and checks a variable's text at build time, as the service will at start.
import { Ajv2020, type ValidateFunction } from 'ajv/dist/2020.js';
import { isRecord, type JsonSchema } from '../../json.js';
import { CodeModule } from '../../standards/code-module.js';
import { Deferred } from '../../standards/deferred.js';

const OPTIONS = { strict: false, meta: false, validateSchema: false, validateFormats: false };

/** One Ajv for each schema, so that none outlives the project whose standard declared it. */
const validators = new WeakMap<JsonSchema, ValidateFunction>();

/** Such as `must be >= 1`, or undefined if the value is valid. */
export function problemOf(value: unknown, schema: JsonSchema): string | undefined {
  const validate = validators.get(schema) ?? new Ajv2020(OPTIONS).compile(schema);
  validators.set(schema, validate);
  if (validate(value)) return undefined;
  const { message = 'is not valid', params } = validate.errors?.[0] ?? {};
  const choices = params?.allowedValues as unknown[] | undefined;
  return choices ? `must be one of ${choices.join(', ')}` : message.replace('NOT', 'not');
}

/** Its value under these variables and its own defaults, or undefined if one is unset. */
export function valueOf(
  { parts, schema }: Deferred,
  variables: ReadonlyMap<string, string> = new Map(),
): unknown {
  const texts = parts.map((part) =>
    typeof part === 'string' ? part : (variables.get(part.name) ?? part.default),
  );
  return texts.includes(undefined) ? undefined : converted(texts.join(''), schema);
}

/** A config, or a part of one, as a service with these variables reads it. */
export function withVariables(value: unknown, variables: ReadonlyMap<string, string>): unknown {
  if (value instanceof Deferred) return valueOf(value, variables);
  if (Array.isArray(value)) return value.map((item) => withVariables(item, variables));
  if (value instanceof CodeModule || !isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, withVariables(each, variables)]),
  );
}

/** Must agree with the service's `engine/runtime/config-reader.ts`. */
function converted(text: string, { type, items }: JsonSchema): unknown {
  const takes = (name: string): boolean => [type].flat().some((each) => each === name);
  if (takes('array') && (text.includes(',') || !takes('string'))) {
    const entries = text.split(',').map((entry) => entry.trim());
    return entries.filter(Boolean).map((entry) => converted(entry, isRecord(items) ? items : {}));
  }
  const isScalar = takes('integer') || takes('number') || takes('boolean');
  return isScalar && /^(-?(0|[1-9]\d*)(\.\d+)?|true|false)$/.test(text.trim())
    ? JSON.parse(text.trim())
    : text;
}
