// Escaping and layout. Text from a spec reaches generated code only through these functions.
import { identifier } from '../model/names.js';
import { Deferred } from '../standards/deferred.js';
import { Imported } from '../standards/standard.js';
import { fitLine, LINE_WIDTH } from './line-breaks.js';

/** Source code, such as a call, that `literal` writes as it is. */
export class Code {
  constructor(readonly text: string) {}
}

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };
/** Controls, line separators, lone surrogates and the marks that reorder text on screen. */
const UNPRINTABLE = /[\\\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** The common case, which needs no escaping: printable ASCII without `'` or `\`. */
const PLAIN = /^[ -&(-[\]-~]*$/;

function stringLiteral(text: string): string {
  if (PLAIN.test(text)) return `'${text}'`;
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(
    UNPRINTABLE,
    (character) => ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
  return quote + escaped.replaceAll(quote, `\\${quote}`) + quote;
}

/** The property of the service's `Config` that contains this value. */
export function configName({ path }: Deferred): string {
  return identifier(path.join(' '));
}

/** A name as the key of an object literal or a type. */
export function propertyKey(name: string): string {
  // Without the brackets, this key would set the object's prototype.
  if (name === '__proto__') return "['__proto__']";
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
}

/**
 * A JSON value as TypeScript, broken over lines where it would pass the line width. `indent` is the
 * indentation of the line it starts on, and `column` is where on that line it starts. A
 * `Deferred` needs `configOf` and `platform` in scope.
 */
export function literal(value: unknown, indent = 0, column = indent): string {
  const flat = flatLiteral(value, LINE_WIDTH - column - 1);
  if (flat !== undefined) return flat;
  const inner = indent + 2;
  const pad = ' '.repeat(inner);
  const lines = membersOf(value as object).map(
    ([key, member]) => `${pad}${key}${literal(member, inner, inner + key.length)},\n`,
  );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return `${open}\n${lines.join('')}${' '.repeat(indent)}${close}`;
}

/** A union of string literal types. */
export function unionOf(names: readonly string[]): string {
  return names.map((name) => literal(name)).join(' | ') || 'never';
}

/** A call with JSON values for arguments, laid out as `literal` lays out a value. */
export function call(
  callee: string,
  values: readonly unknown[],
  indent = 0,
  column = indent,
): string {
  const start = column + callee.length + 1;
  const flat = flatLiteral(values, LINE_WIDTH - start)?.slice(1, -1);
  if (flat !== undefined && !flat.includes('\n')) return `${callee}(${flat})`;
  if (values.length === 1) return `${callee}(${literal(values[0], indent, start)})`;
  const lines = values.map((value) => `${' '.repeat(indent + 2)}${literal(value, indent + 2)},\n`);
  return `${callee}(\n${lines.join('')}${' '.repeat(indent)})`;
}

/** The value on one line, or undefined for a collection that is wider than `room`. */
function flatLiteral(value: unknown, room: number): string | undefined {
  if (typeof value === 'string') return stringLiteral(value);
  if (value instanceof Code) return value.text;
  if (value instanceof Imported) return value.name;
  if (value instanceof Deferred) return `configOf(platform).${configName(value)}`;
  if (typeof value !== 'object' || value === null) return String(value);

  const isArray = Array.isArray(value);
  let text = '';
  let left = room - 2;
  for (const name of Object.keys(value)) {
    const member = (value as Record<string, unknown>)[name];
    if (member === undefined && !isArray) continue;
    const key = isArray ? '' : `${propertyKey(name)}: `;
    const part = left > 0 ? flatLiteral(member, left - key.length) : undefined;
    if (part === undefined) return undefined;
    left -= key.length + part.length + 2;
    text += (text && ', ') + key + part;
  }
  if (!text) return isArray ? '[]' : '{}';
  if (left < 0) return undefined;
  return isArray ? `[${text}]` : `{ ${text} }`;
}

function membersOf(collection: object): [key: string, member: unknown][] {
  if (Array.isArray(collection)) return collection.map((item: unknown) => ['', item]);
  return Object.entries(collection)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => [`${propertyKey(key)}: `, member]);
}

/** Text on one line that can neither end a comment nor pass for a marker or a directive. */
export function comment(text: string): string {
  return text
    .replace(/[\s\p{Cc}\p{Cf}\p{Cs}]+/gu, ' ')
    .replaceAll('*/', '*\\/')
    .replaceAll('<<<', '<\\<<')
    .replace(/@(?=ts-)|^(?=eslint|globals? |exported )|(?<=stdgen)(?=-ignore)/g, '$&\\')
    .trim();
}

/** A doc comment with its line break, wrapped to the line width. Empty if there is no text. */
export function docComment(text: string | undefined, indent = 0): string {
  const body = text ? comment(text) : '';
  return body && `${fitLine(`${' '.repeat(indent)}/** ${body} */`)}\n`;
}

/** Text on one line of Markdown, also inside a table's cell. */
export function markdown(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').replace(/[\\`*_[\]<>|&#]/g, '\\$&');
}
