import { entryOf, isRecord, type JsonSchema } from '../../json.js';
import type { SpecPath, Specs } from '../../spec/types.js';
import { Deferred, partsOf, takesVariable, whyNotDeferred } from '../../standards/deferred.js';
import type { Standard } from '../../standards/standard.js';
import { quoted, type Reporter } from '../reporter.js';
import { problemOf, valueOf } from './deferred-values.js';

interface Context {
  standard: Standard;
  /** At the entry's `config`. */
  where: Reporter;
  /** A default that this resolves at start cannot be checked now. */
  resolver: Standard['resolver'];
  modules: Specs['modules'];
}

/** The config, with defaults filled in and a `Deferred` for each value with variables. */
export function configOf(written: Record<string, unknown>, context: Context): object {
  const { standard, modules } = context;
  const values = Object.entries(standard.config).map(([key, schema]) => {
    const module = modules.get(`${standard.id}.${key}`);
    return [key, module ?? read(written[key] ?? schema.default, schema, [key], context)] as const;
  });
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}

function read(value: unknown, schema: JsonSchema, path: SpecPath, context: Context): unknown {
  if (Array.isArray(value)) {
    const items = isRecord(schema.items) ? schema.items : {};
    return value.map((item, index) => read(item, items, [...path, index], context));
  }
  if (isRecord(value)) {
    const { properties, additionalProperties: others } = schema;
    const schemaOf = (key: string): JsonSchema =>
      [entryOf(properties, key), others].find(isRecord) ?? {};
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [
        key,
        read(member, schemaOf(key), [...path, key], context),
      ]),
    );
  }
  const hasVariable = typeof value === 'string' && value.includes('${');
  return hasVariable ? readText(value, schema, path, context) : value;
}

function readText(text: string, schema: JsonSchema, path: SpecPath, context: Context): unknown {
  const { standard, resolver } = context;
  const where = context.where.at(...path);
  const key = path.filter((step) => typeof step === 'string').join('.');
  const parts = partsOf(text);
  // The schema check has rejected these already, unless the text is valid as a literal.
  if (!parts || !takesVariable(schema, key, standard.fixed)) {
    warnOfLiteral(text, key, where);
    return text;
  }
  const deferred = new Deferred([standard.id, ...path], text, parts, schema);
  const { references } = deferred;
  const byDefault = valueOf(deferred);
  const isFetched = references.some((each) => resolver?.isReference(each.default));
  const problem = byDefault !== undefined && !isFetched && problemOf(byDefault, schema);
  if (problem) {
    where.report(
      problemOf(text, schema) ? 'variable/invalid-default' : 'variable/unusable',
      `The default in ${quoted(text)} cannot be used: ${key} ${problem}.`,
      'Change the default, or write ${NAME} for a variable that must be set.',
    );
  }
  return references.length > 0 ? deferred : byDefault;
}

/** For text with a `${` that is used literally. */
export function warnOfLiteral(text: string, key: string, where: Reporter): void {
  const { cause, remedy } = whyNotDeferred(text);
  where.report('variable/unusable', `${key} ${cause}. ${quoted(text)} is used as text.`, remedy);
}
