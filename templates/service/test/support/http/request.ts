import { CannotArrange } from '../skip.js';
import { isObject, type Fields } from './answer.js';
import { isJson, routeOf, type Parameter } from './contract.js';

/** An operation's values, before they are spelled out as HTTP. */
export interface Input {
  params?: Fields;
  query?: Fields;
  headers?: Fields;
  cookies?: Fields;
  body?: unknown;
}

export interface Request {
  method: string;
  /** With the query. */
  path: string;
  headers?: Record<string, string>;
  body?: string;
}

const BOUNDARY = 'boundary-of-a-test-form';
const DELIMITERS: Record<string, string> = { spaceDelimited: '%20', pipeDelimited: '%7C' };

/** Spells each value out in the style that openapi.json gives it. */
export function requestFor(operationId: string, input: Input): Request {
  const { method, path, parameters = [], body } = routeOf(operationId);
  if (method === 'TRACE') throw new CannotArrange('fetch cannot send TRACE.');
  const given = (where: Parameter['in'], values: Fields = {}): [Parameter, unknown][] =>
    Object.entries(values)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => {
        const known = parameters.find((each) => each.in === where && each.name === name);
        return [known ?? { name, in: where }, known?.content ? JSON.stringify(value) : value];
      });

  const segments = new Map(
    given('path', input.params).map((each) => [each[0].name, inPath(...each)]),
  );
  const filled = path.replace(/\{([^}]+)\}|[^{]+/g, (part, name?: string) => {
    const text = name === undefined ? encodeURI(part) : segments.get(name);
    if (text === undefined) throw new Error(`${operationId} needs params.${name}`);
    return text;
  });
  const query = given('query', input.query).flatMap((each) => inQuery(...each));
  const headers = Object.fromEntries(
    given('header', input.headers).map(([{ name, explode }, value]) => [
      name.toLowerCase(),
      partsOf(value, explode, text).join(','),
    ]),
  );
  const cookies = given('cookie', input.cookies).flatMap((each) => inQuery(...each));
  if (cookies.length > 0) headers.cookie = cookies.join('; ');

  const request = {
    method,
    path: query.length > 0 ? `${filled}?${query.join('&')}` : filled,
    headers,
  };
  if (input.body === undefined || method === 'GET' || method === 'HEAD') return request;
  const [type, content] = inBody(body?.mediaType ?? 'application/json', input.body);
  return { ...request, headers: { ...headers, 'content-type': type }, body: content };
}

function text(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function encoded(value: unknown): string {
  return encodeURIComponent(text(value));
}

function partsOf(value: unknown, explode = false, spell = encoded): string[] {
  if (!isObject(value)) return [value].flat().map(spell);
  return Object.entries(value).map((pair) => pair.map(spell).join(explode ? '=' : ','));
}

function inPath({ name, style, explode }: Parameter, value: unknown): string {
  const parts = partsOf(value, explode);
  if (style === 'label') return `.${parts.join(explode ? '.' : ',')}`;
  if (style !== 'matrix') return parts.join(',');
  return `;${inQuery({ name, in: 'path', explode: explode ?? false }, value).join(';')}`;
}

function inQuery(parameter: Parameter, value: unknown): string[] {
  const { name, style = 'form', explode = style === 'form' } = parameter;
  const key = encoded(name);
  if (style === 'deepObject' && isObject(value)) {
    return Object.entries(value).flatMap(([field, part]) =>
      inQuery({ ...parameter, name: `${name}[${field}]`, explode: true }, part),
    );
  }
  if (explode)
    return partsOf(value, true).map((part) => (isObject(value) ? part : `${key}=${part}`));
  const parts = partsOf(isObject(value) ? Object.entries(value).flat() : value);
  return [`${key}=${parts.join(DELIMITERS[style] ?? ',')}`];
}

function inBody(mediaType: string, value: unknown): [type: string, content: string] {
  if (isJson(mediaType)) return [mediaType, JSON.stringify(value)];
  const fields = Object.entries(isObject(value) ? value : {}).flatMap(([name, field]) =>
    [field].flat().map((item): [string, string] => [name, text(item)]),
  );
  if (mediaType.startsWith('application/x-www-form-urlencoded')) {
    return [mediaType, new URLSearchParams(fields).toString()];
  }
  if (!mediaType.startsWith('multipart/form-data')) {
    return [mediaType.replace('*/*', 'application/*').replace('*', 'octet-stream'), text(value)];
  }
  const parts = fields.map(
    ([name, content]) =>
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name.replaceAll('"', '%22')}"\r\n\r\n${content}\r\n`,
  );
  return [`multipart/form-data; boundary=${BOUNDARY}`, `${parts.join('')}--${BOUNDARY}--\r\n`];
}
