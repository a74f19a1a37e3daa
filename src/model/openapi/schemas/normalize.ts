import { defined, isRecord, ONE_SCHEMA, SCHEMA_LIST, type JsonSchema } from '../../../json.js';
import { schemaNameIn } from '../../../spec/openapi/references.js';
import type { SchemaObject, SchemaSpec } from '../../../spec/openapi/types.js';
import type { Reporter } from '../../reporter.js';
import { nullable, ref } from '../../schema/build.js';
import { UNIONS } from '../../schema/parts.js';
import type { Discriminators, Tagged } from './discriminators.js';
import { checkedPattern, ownKeywords } from './keywords.js';

/** Where `true` and `false` are the usual way to write a schema. */
const KEEPS_BOOLEANS = /^(items|additionalProperties|unevaluated\w+)$/;
/** Annotations that are kept beside a `$ref`, although OpenAPI 3.0 says to ignore them. */
const ANNOTATIONS = /^(title|description|examples|default|deprecated|readOnly|writeOnly|nullable)$/;

/** The key for a base schema's own keywords, without the union of its subtypes. */
function baseOf(name: string): string {
  return `${name}\0Base`;
}

/** Turns the schemas of OpenAPI into plain JSON Schema 2020-12. */
export class Normalizer {
  /** Each schema that has a default, for a check once all are known. */
  readonly defaults: { schema: JsonSchema; where: Reporter }[] = [];

  constructor(
    private readonly discriminators: Discriminators,
    /** Whether keywords count beside a `$ref`, as they do from 3.1 on. */
    private readonly hasSiblings: boolean,
  ) {}

  /** The entries that one named schema produces. */
  named(name: string, spec: SchemaSpec, where: Reporter): [string, JsonSchema][] {
    if (!isRecord(spec)) return [[name, this.plain(spec, where)]];
    const family = this.discriminators.ofFamily(name, spec);
    const whole = family ? undefined : this.plain(spec, where, true);
    if (whole && !this.discriminators.isExtended(name)) return [[name, whole]];

    const { discriminator, anyOf, oneOf, ...own } = spec;
    const base: [string, JsonSchema] = [baseOf(name), this.plain(own, where, true)];
    if (!family) return [[name, whole ?? {}], base];
    const branches = family.members.map((member) => ref(member === name ? base[0] : member));
    const { description, readOnly, writeOnly } = base[1];
    const union = { description, readOnly, writeOnly, ...tagged(family, 'anyOf', branches, where) };
    return [[name, defined(spec.nullable === true ? nullable(union) : union)], base];
  }

  /** `extending`: it is a named schema or part of one, so `allOf` here means inheritance. */
  plain(spec: SchemaSpec | undefined, where: Reporter, extending = false): JsonSchema {
    if (!isRecord(spec)) return spec === false ? { not: {} } : {};
    const { nullable: isNullable, ...own } = ownKeywords(spec, where);
    let schema: JsonSchema = { ...own, ...this.#subschemas(spec, where, extending) };
    if (spec.$ref !== undefined) {
      schema = { ...ref(schemaNameIn(spec.$ref)), ...this.#siblings(schema, spec, where) };
    }
    schema = this.#discriminated(schema, spec, where);
    schema = defined((isNullable ?? spec['x-nullable']) === true ? nullable(schema) : schema);
    if (schema.default !== undefined) this.defaults.push({ schema, where: where.at('default') });
    return schema;
  }

  #subschemas(spec: SchemaObject, where: Reporter, extending: boolean): JsonSchema {
    const found: JsonSchema = {};
    const one = (key: string, keyword = key): unknown =>
      typeof spec[key] === 'boolean' && KEEPS_BOOLEANS.test(keyword)
        ? spec[key]
        : this.plain(spec[key] as SchemaSpec, where.at(key));
    const list = (key: string): JsonSchema[] =>
      (spec[key] as SchemaSpec[]).map((member, index) =>
        extending && key === 'allOf'
          ? this.#inheritedPart(member, where.at(key, index))
          : this.plain(member, where.at(key, index)),
      );

    for (const [key, value] of Object.entries(spec)) {
      if (key === 'items' && Array.isArray(value)) {
        if (value.length > 0) found.prefixItems = list(key);
        if ('additionalItems' in spec) found.items = one('additionalItems', key) as JsonSchema;
      } else if (ONE_SCHEMA.has(key)) found[key] = one(key);
      else if (SCHEMA_LIST.has(key) && Array.isArray(value) && value[0] !== undefined) {
        found[key] = list(key);
      } else if (/^(properties|patternProperties|dependentSchemas)$/.test(key)) {
        const members = Object.entries(value as Record<string, SchemaSpec>).flatMap(
          ([name, member]) => {
            const at = where.at(key, name);
            const kept = key === 'patternProperties' ? checkedPattern(name, at.key) : name;
            return kept === undefined ? [] : [[kept, this.plain(member, at)] as const];
          },
        );
        if (members.length > 0) found[key] = Object.fromEntries(members);
      }
    }
    return found;
  }

  #inheritedPart(spec: SchemaSpec, where: Reporter): JsonSchema {
    const part = this.plain(spec, where, true);
    const name = part.$ref && isRecord(spec) && spec.$ref && schemaNameIn(spec.$ref);
    return name && this.discriminators.isExtended(name) ? { ...part, ...ref(baseOf(name)) } : part;
  }

  #siblings(schema: JsonSchema, spec: SchemaObject, where: Reporter): JsonSchema {
    if (this.hasSiblings) return schema;
    const kept = Object.entries(schema).filter(([keyword]) => {
      if (ANNOTATIONS.test(keyword)) return true;
      if (keyword === 'type' || !(keyword in spec)) return false;
      const message = `Before OpenAPI 3.1, ${keyword} has no effect beside a $ref.`;
      where.at(keyword).key.report('openapi/ignored', message, 'Put the two in an allOf.');
      return false;
    });
    return Object.fromEntries(kept);
  }

  #discriminated(schema: JsonSchema, spec: SchemaObject, where: Reporter): JsonSchema {
    const keyword = UNIONS.findLast((each) => schema[each]);
    if (!keyword) return schema;
    const isObject = (branch: SchemaSpec): boolean => !isRecord(branch) || branch.type !== 'null';
    const specs = spec[keyword]?.filter(isObject) ?? [];
    const branches = schema[keyword]?.filter(isObject) ?? [];
    const choice = specs.length === branches.length && this.discriminators.ofUnion(spec, specs);
    if (!choice || specs.length === 0) return schema;
    const union = { ...schema, [keyword]: undefined, ...tagged(choice, keyword, branches, where) };
    const acceptsNull = specs.length !== spec[keyword]?.length;
    return acceptsNull ? nullable(defined(union)) : union;
  }
}

/** Makes each branch require its own tag values, so that every validator picks the same branch. */
function tagged(
  { property, tags }: Tagged,
  keyword: string,
  branches: JsonSchema[],
  where: Reporter,
): JsonSchema {
  if (!tags) {
    const message = `The values of ${property} do not distinguish these schemas, so a value may match any of them.`;
    const remedy = 'Add a mapping that gives each schema a string of its own.';
    where.at('discriminator').key.report('openapi/unchecked', message, remedy);
    return { [keyword]: branches };
  }
  const oneOf = branches.map((branch, index) => ({
    ...(branch.properties ? { allOf: [branch] } : branch),
    properties: { [property]: { enum: tags[index] } },
    required: [...new Set([property, ...(branch.properties ? [] : (branch.required ?? []))])],
  }));
  return { type: 'object', oneOf };
}
