import { Ajv2020 } from 'ajv/dist/2020.js';
import type { Platform } from './platform.js';
import { StartError } from './start-error.js';

/** Literal text, or a variable to substitute. */
type Part = string | { name: string; default?: string };

interface Schema {
  type?: string | string[];
  items?: Schema;
  [keyword: string]: unknown;
}

/** Reads a standard's config value, such as `cache.ttl_s`, and checks it against its schema. */
export type ReadValue = <Value>(key: string, parts: readonly Part[], schema: Schema) => Value;

const SCALAR = /^(-?(0|[1-9]\d*)(\.\d+)?|true|false)$/;

/** Returns the result of `build`, or throws one error that names each bad variable (no values). */
export function readConfig<Config>(platform: Platform, build: (read: ReadValue) => Config): Config {
  const options = { strict: false, meta: false, validateSchema: false, validateFormats: false };
  const ajv = new Ajv2020(options);
  const problems = new Set<string>();

  const config = build(<Value>(key: string, parts: readonly Part[], schema: Schema): Value => {
    const textOf = (part: Part): string | undefined =>
      typeof part === 'string' ? part : (platform.variable(part.name) ?? part.default);
    const variables = parts.flatMap((part) => (typeof part === 'string' ? [] : [part]));
    const unset = variables.filter((variable) => textOf(variable) === undefined);
    for (const { name } of unset) problems.add(`${name} is not set`);

    const value = converted(parts.map(textOf).join(''), schema);
    if (unset.length === 0 && !ajv.validate(schema, value)) {
      const names = variables.map(({ name }) => name).join(' or ');
      problems.add(`${names} is not valid: ${key} ${ruleBroken(ajv)}`);
    }
    return value as Value;
  });
  if (problems.size > 0) throw new StartError([...problems].join('; '));
  return config;
}

/** Text that is not of the schema's type stays text, for the schema to reject. */
function converted(text: string, { type = [], items = {} }: Schema): unknown {
  const types = [type].flat();
  if (types.includes('array') && (!types.includes('string') || text.includes(','))) {
    return text.split(',').flatMap((item) => (item.trim() ? [converted(item.trim(), items)] : []));
  }
  const isScalar = types.some((name) => ['integer', 'number', 'boolean'].includes(name));
  return isScalar && SCALAR.test(text.trim()) ? JSON.parse(text.trim()) : text;
}

/** Ajv's messages quote the schema, never the data. */
function ruleBroken({ errors }: Ajv2020): string {
  const { instancePath, message = '', params } = errors?.[0] ?? {};
  const allowed = params?.allowedValues as unknown[] | undefined;
  const rule = allowed ? `must be one of ${allowed.join(', ')}` : message.replace('NOT', 'not');
  return instancePath ? `has an entry that ${rule}` : rule;
}
