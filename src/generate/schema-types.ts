import type { JsonSchema, JsonType } from '../json.js';
import { isAbsent, isBytes } from '../model/content.js';
import { refName } from '../model/schema/build.js';
import { fitLines } from './line-breaks.js';
import { docComment, literal, propertyKey } from './text.js';

export interface TypeOptions {
  /** The prefix for a named schema, such as `types.`. */
  namespace?: string;
  /** Defaults have been applied, so a property that has one is not optional. */
  defaultsApplied?: boolean;
  /** The type of a file; by default any `Blob`. */
  file?: string;
  indent?: number;
}

/** The type of an uploaded file in a multipart body. */
export const RECEIVED_FILE = 'globalThis.File';

/** An object type up to this width stays on one line. */
const INLINE_WIDTH = 60;

/** A schema as a TypeScript type. Globals are qualified, since a spec may shadow their names. */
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
    return distinct(ownAlternatives(schema, options));
  }
  // No defaults are applied inside a union, since the matching branch is unknown.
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
    .map(distinct);
  const [only = ['unknown']] = factors;
  if (factors.length <= 1) return only;
  return [factors.map((each) => (each[1] ? `(${each.join(' | ')})` : each[0])).join(' & ')];
}

function distinct(alternatives: string[]): string[] {
  return alternatives.length === 0 ? ['never'] : [...new Set(alternatives)];
}

/** Such a schema is left out of an intersection: no interface has its index signature. */
function isAnyObject({ type, properties, required, additionalProperties }: JsonSchema): boolean {
  return [type].flat().includes('object') && !properties && !required && !additionalProperties;
}

function ownAlternatives(schema: JsonSchema, options: TypeOptions): string[] {
  const values = schema.const === undefined ? schema.enum : [schema.const];
  if (values) return values.map((value) => literal(value, options.indent));
  const isObject = schema.properties ?? schema.required ?? schema.additionalProperties;
  const types = schema.type ?? (isObject ? 'object' : schema.items && 'array');
  return types ? [types].flat().map((type) => typeFor(type, schema, options)) : ['unknown'];
}

function typeFor(type: JsonType, schema: JsonSchema, options: TypeOptions): string {
  if (type === 'integer') return 'number';
  if (type === 'object') return objectType(membersOf(schema, options), options.indent);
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

/** An object type, on one line if it is short. `indent` is that of the line it starts on. */
export function objectType(members: readonly string[], indent = 0, width = INLINE_WIDTH): string {
  const inline = `{ ${members.join('; ')} }`;
  return inline.length <= width && !inline.includes('\n') ? inline : block(members, indent);
}

export function block(members: readonly string[], indent = 0): string {
  const pad = ' '.repeat(indent);
  return `{\n${members.map((member) => `${pad}  ${member};\n`).join('')}${pad}}`;
}

/** The members of an object type, with their doc comments. There is always at least one. */
export function membersOf(schema: JsonSchema, options: TypeOptions = {}): string[] {
  const indent = (options.indent ?? 0) + 2;
  const inner = { ...options, indent };
  const { properties = {}, required = [], additionalProperties, patternProperties } = schema;
  const declared: [string, JsonSchema][] = [
    ...Object.entries(properties).filter(([, property]) => !isAbsent(property)),
    ...[...new Set(required)]
      .filter((name) => !Object.hasOwn(properties, name))
      .map((name): [string, JsonSchema] => [name, {}]),
  ];
  const members = declared.map(([name, property]) => {
    const isRequired =
      required.includes(name) || (options.defaultsApplied && property.default !== undefined);
    const member = `${propertyKey(name)}${isRequired ? '' : '?'}: ${typeOf(property, inner)}`;
    return (docComment(property.description, indent) + ' '.repeat(indent) + member).trimStart();
  });
  if (members.length === 0 && !patternProperties) {
    return [`[key: string]: ${typeOf(additionalProperties, { ...inner, defaultsApplied: false })}`];
  }
  // An index signature must also accept the declared properties.
  if (additionalProperties || patternProperties) members.push('[key: string]: unknown');
  return members;
}

/** A module that exports the type of each named schema. */
export function typesFile(schemas: Record<string, JsonSchema>, options: TypeOptions = {}): string {
  const declarations = Object.entries(schemas).map(([name, schema]) =>
    declarationOf(name, schema, options),
  );
  return fitLines(declarations.join('\n')) || 'export {};\n';
}

/** `export interface` where that is possible, and `export type` otherwise. */
function declarationOf(name: string, schema: JsonSchema, options: TypeOptions): string {
  const declaration = isObjectType(schema)
    ? `interface ${name} ${block(membersOf(schema, options))}`
    : `type ${name} = ${typeOf(schema, options)};`;
  return `${docComment(schema.description)}export ${declaration}\n`;
}
