import { CannotArrange } from '../skip.js';
import { bodyFields, isJson, routeOf, schemas, type Parameter } from './contract.js';
import { isObject, type Fields } from './response.js';
import { inPath, inQuery, partsOf, text } from './styles.js';

/** An operation's values, before they are serialized. */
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
  /** The names of headers to leave out, of those that every request gets. */
  omit?: string[];
}

const BOUNDARY = 'boundary-of-a-test-form';

/** Serializes each value in the style that openapi.json declares for it. */
export function requestFor(operationId: string, input: Input): Request {
  const { method, path, parameters = [] } = routeOf(operationId);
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

  const search = query.length > 0 ? `?${query.join('&')}` : '';
  const request = { method, path: filled + search, headers };
  if (input.body === undefined || method === 'GET' || method === 'HEAD') return request;
  const [type, content] = inBody(operationId, input.body);
  return { ...request, headers: { ...headers, 'content-type': type }, body: content };
}

function inBody(operationId: string, value: unknown): [type: string, content: string] {
  const { mediaType = 'application/json' } = routeOf(operationId).body ?? {};
  if (isJson(mediaType)) return [mediaType, JSON.stringify(value)];
  if (!isObject(value)) return [concrete(mediaType), text(value)];
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  if (mediaType === 'application/x-www-form-urlencoded') {
    const { encoding = {} } = routeOf(operationId).requestBody?.content[mediaType] ?? {};
    const pairs = fields.flatMap(([name, field]) => {
      const style = Object.hasOwn(encoding, name) ? encoding[name] : undefined;
      const isJsonText =
        isObject(field) && style?.style === undefined && style?.explode === undefined;
      return inQuery({ ...style, name, in: 'query' }, isJsonText ? text(field) : field);
    });
    return [mediaType, pairs.join('&')];
  }
  const described = new Map(bodyFields(operationId));
  const parts = fields.flatMap(([name, field]) => {
    const schema = schemas.flat(described.get(name) ?? true);
    const { format, contentMediaType } = schema.items ? schemas.flat(schema.items) : schema;
    const type = concrete(contentMediaType ?? '*/*');
    const file = format === 'binary' ? `; filename="file"\r\nContent-Type: ${type}` : '';
    const head = `Content-Disposition: form-data; name="${name.replaceAll('"', '%22')}"${file}`;
    return [field].flat().map((item) => `--${BOUNDARY}\r\n${head}\r\n\r\n${text(item)}\r\n`);
  });
  return [`multipart/form-data; boundary=${BOUNDARY}`, `${parts.join('')}--${BOUNDARY}--\r\n`];
}

/** One media type out of a list or a range of them. */
function concrete(mediaTypes: string): string {
  const [first = ''] = mediaTypes.split(',');
  return first.replace('*/*', 'application/*').replace('*', 'octet-stream');
}
