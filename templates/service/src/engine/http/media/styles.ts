import { isUtf8 } from 'node:buffer';
import type { ParameterReader } from '../contract.js';
import { fieldsOf, percentDecoded } from '../fields.js';
import { FieldReader } from './field-reader.js';
import { TextValues } from './text-values.js';

/** A comma with the optional white space of RFC 9110 around it. The lookbehind keeps it linear. */
const LIST_SEPARATOR = /(?:(?<![ \t])[ \t]+)?,[ \t]*/;

export const inPath: ParameterReader = ({ name, shape, style, explode = false }, { path }) => {
  const raw = path[name] ?? '';
  const values = new TextValues('path', name, true);
  if (style === 'json') return values.json([raw], shape);
  if (style === 'label') {
    if (!raw.startsWith('.')) throw values.error('must start with a dot');
    return values.delimited(raw.slice(1), explode ? '.' : ',', shape, explode);
  }
  if (style !== 'matrix') return values.delimited(raw, ',', shape, explode);
  const fields = fieldsOf(raw, ';', (key) => percentDecoded(key, 'path', name));
  const reader = new FieldReader(fields, 'path', new Set([name]));
  const value = reader.value(name, shape, { style: 'form', explode });
  const isWhole = raw.startsWith(';') && value !== undefined && reader.rest(undefined).next().done;
  if (!isWhole) throw values.error(`must be written as ;${name}=value`);
  return value;
};

export const inQuery: ParameterReader = (parameter, { query, contract }) => {
  const { name, shape, style = 'form', explode = true } = parameter;
  const others = contract.parameters?.filter((each) => each.in === 'query') ?? [];
  // Fields such as filter[size] belong to the parameter that they start with.
  const has = (field: string): boolean =>
    others.some(
      (each) => field === each.name || (each.name !== name && field.startsWith(`${each.name}[`)),
    );
  return new FieldReader(query, 'query', { has }).value(name, shape, { style, explode });
};

export const inHeader: ParameterReader = ({ name, shape, style, explode }, { req }) => {
  const sent = req.headersDistinct[name.toLowerCase()]?.join(', ');
  if (sent === undefined) return undefined;
  const values = new TextValues('header', name, false);
  const raw = headerText(sent);
  if (style === 'json') return values.json([raw], shape);
  return values.delimited(raw, LIST_SEPARATOR, shape, explode);
};

export const inCookie: ParameterReader = (parameter, { req, contract }) => {
  const { name, shape, style = 'form', explode = true } = parameter;
  const pairs = headerText(req.headers.cookie ?? '')
    .split(';')
    .map((pair) => pair.trim());
  const fields = fieldsOf(pairs.join(';'), ';', (key) => key.trim());
  const declared = contract.parameters?.filter((each) => each.in === 'cookie') ?? [];
  const reader = new FieldReader(fields, 'cookie', new Set(declared.map((each) => each.name)));
  return reader.value(name, shape, { style, explode });
};

/** The media type that the Accept header prefers among the schema's, if any is acceptable. */
export const preferredType: ParameterReader = ({ schema }, { req }) => {
  req.res?.vary('Accept');
  return req.accepts(schema.enum as string[]) || undefined;
};

/** Node reads a header as Latin-1, and most clients write UTF-8. */
function headerText(text: string): string {
  const bytes = Buffer.from(text, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : text;
}
