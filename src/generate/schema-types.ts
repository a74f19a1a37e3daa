import type { JsonSchema, JsonType } from '../json.js';
import { isAbsent, isBytes } from '../model/content.js';
import { refName } from '../model/schema/build.js';
import { docComment, literal, propertyKey } from './text.js';

export interface TypeOptions {
  /** What stands before the name of one of the API's schemas, such as `types.`. */
  namespace?: string;
  /** The value has had its defaults filled in, so a property that has one is always there. */
  defaultsApplied?: boolean;
  /** The type of a file; by default any `Blob`. */
  file?: string;
  indent?: number;
}

/** A part of a multipart body, as an operation gets it. */
export const RECEIVED_FILE = 'globalThis.File';

/** An object type with no more than this in it stays on one line. */
const INLINE_WIDTH = 60;

/** A schema as a TypeScript type. It names no global type plainly, since a spec may shadow any of them. */
export function typeOf(
  schema: JsonSchema | boolean | undefined,
  options: TypeOptions = {},
): string {
  return alternativesOf(schema, options).join(' | ');
}

function alternativesOf(schema: JsonSchema | boolean | undefined, options: TypeOptions): string[] {
  if (typeof schema !== 'object') return [schema === false ? 'never' : 'unknown'];
  if (isAbsent(schema)) return ['never'];
  if (isBytes(schema)) return [options.file ?? 'globalThis.Blob'];
  if (!schema.$ref && !schema.allOf && !schema.anyOf && !schema.oneOf) {
    const own = new Set(ownAlternatives(schema, options));
    return own.size === 0 ? ['never'] : [...own];
  }
  // Nothing is filled in below a union, since it is not known which branch holds.
  const unionOf = (branches: JsonSchema[] | undefined): string[] =>
    branches?.flatMap((each) => alternativesOf(each, { ...options, defaultsApplied: false })) ?? [
      'unknown',
    ];

  const combined = [
    schema.$ref === undefined ? ['unknown'] : [(options.namespace ?? '') + refName(schema.$ref)],
    ...(schema.allOf ?? []).map((part) => alternativesOf(part, options)),
    unionOf(schema.anyOf),
    unionOf(schema.oneOf),
  ];
  const isRedundant = isAnyObject(schema) && combined.some((each) => !each.includes('unknown'));
  const factors = [...combined, isRedundant ? ['unknown'] : ownAlternatives(schema, options)]
    .filter((alternatives) => !alternatives.includes('unknown'))
    .map((alternatives) => [...new Set(alternatives)]);
  if (factors.length <= 1)
    return factors[0]?.length === 0 ? ['never'] : (factors[0] ?? ['unknown']);
  return [
    factors
      .map((each) => (each.length === 1 ? each.join('') : `(${each.join(' | ') || 'never'})`))
      .join(' & '),
  ];
}

/** In an intersection, its index signature would keep interfaces out. */
function isAnyObject({ type, properties, required, additionalProperties }: JsonSchema): boolean {
  return [type].flat().includes('object') && !properties && !required && !additionalProperties;
}

function ownAlternatives(schema: JsonSchema, options: TypeOptions): string[] {
  const values = schema.const === undefined ? schema.enum : [schema.const];
  if (values) return values.map((value) => literal(value, options.indent));
  const implied =
    (schema.properties ?? schema.required ?? schema.additionalProperties)
      ? 'object'
      : schema.items
        ? 'array'
        : undefined;
  const types = schema.type ?? implied;
  return types ? [types].flat().map((type) => typeFor(type, schema, options)) : ['unknown'];
}

function typeFor(type: JsonType, schema: JsonSchema, options: TypeOptions): string {
  if (type === 'integer') return 'number';
  if (type === 'object') return objectType(schema, options);
  if (type !== 'array') return type;
  if (schema.prefixItems) return 'unknown[]';
  const item = typeOf(schema.items, options);
  return /^[\w.]+$/.test(item) || isObjectType(schema.items) ? `${item}[]` : `(${item})[]`;
}

/** Whether the schema's type is one object literal, which can be the body of an interface. */
function isObjectType(schema: JsonSchema | boolean | undefined): boolean {
  if (typeof schema !== 'object' || schema.type !== 'object') return false;
  return !['$ref', 'allOf', 'anyOf', 'oneOf', 'enum', 'const'].some((keyword) => keyword in schema);
}

function objectType(schema: JsonSchema, options: TypeOptions): string {
  const members = membersOf(schema, options);
  const inline = `{ ${members
    .map((member) => member.trim())
    .join(' ')
    .replace(/;$/, '')} }`;
  if (inline.length <= INLINE_WIDTH && !inline.includes('\n')) return inline;
  return `{\n${members.join('')}${' '.repeat(options.indent ?? 0)}}`;
}

/** The lines of an object type. There is always at least one. */
export function membersOf(schema: JsonSchema, options: TypeOptions = {}): string[] {
  const indent = (options.indent ?? 0) + 2;
  const pad = ' '.repeat(indent);
  const inner = { ...options, indent };
  const { properties = {}, required = [] } = schema;
  const declared: [string, JsonSchema][] = [
    ...Object.entries(properties).filter(([, property]) => !isAbsent(property)),
    ...[...new Set(required)]
      .filter((name) => !Object.hasOwn(properties, name))
      .map((name): [string, JsonSchema] => [name, {}]),
  ];
  const members = declared.map(([name, property]) => {
    const isThere =
      required.includes(name) || (options.defaultsApplied && property.default !== undefined);
    return `${docComment(property.description, indent)}${pad}${propertyKey(name)}${isThere ? '' : '?'}: ${typeOf(property, inner)};\n`;
  });
  const { additionalProperties, patternProperties } = schema;
  if (members.length === 0) {
    return [
      `${pad}[key: string]: ${patternProperties ? 'unknown' : typeOf(additionalProperties, { ...inner, defaultsApplied: false })};\n`,
    ];
  }
  // An index signature must also admit the declared properties.
  return additionalProperties || patternProperties
    ? [...members, `${pad}[key: string]: unknown;\n`]
    : members;
}

/** A module that exports the type of each named schema. */
export function typesFile(schemas: Record<string, JsonSchema>, options: TypeOptions = {}): string {
  const declarations = Object.entries(schemas).map(([name, schema]) =>
    declarationOf(name, schema, options),
  );
  return declarations.join('\n') || 'export {};\n';
}

/** `export interface` where that is possible, and `export type` otherwise. */
function declarationOf(name: string, schema: JsonSchema, options: TypeOptions): string {
  const declaration = isObjectType(schema)
    ? `interface ${name} {\n${membersOf(schema, options).join('')}}`
    : `type ${name} = ${typeOf(schema, options)};`;
  return `${docComment(schema.description)}export ${declaration}\n`;
}
