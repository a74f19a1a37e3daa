import { ResponseError, type ApiError } from './result.js';
import { isJson, type BodyFormat, type Route } from './route.js';
import { isObject } from './styles.js';

type Outcome =
  { ok: true; status: number; data: unknown } | { ok: false; status: number; error: ApiError };

/** `errorBody` is the parsed body of a response outside 2xx. */
export async function outcomeOf(
  route: Route,
  response: Response,
  errorBody: unknown,
): Promise<Outcome> {
  // A browser hides the status of a redirect that it has not followed.
  const status = (response.type === 'opaqueredirect' && redirectOf(route)) || response.status;
  const formats = route.reads[status];
  if (formats) return { ok: true, status, data: await dataOf(route, response, formats) };

  // A service without its standards sends the error alone.
  const error = isObject(errorBody) && isObject(errorBody.error) ? errorBody.error : errorBody;
  if (isApiError(error)) return { ok: false, status, error };
  throw unexpected(route, response);
}

/** The status, if a redirect is one of the operation's declared responses. */
export function redirectOf({ reads }: Route): number | undefined {
  return Object.keys(reads)
    .map(Number)
    .find((status) => status >= 300 && status !== 304);
}

async function dataOf(route: Route, response: Response, formats: BodyFormat[]): Promise<unknown> {
  if (formats.length === 0) {
    if (!response.bodyUsed) await response.body?.cancel();
    return undefined;
  }
  const type = response.headers.get('Content-Type') ?? '';
  const format = preferenceFor(type).find((each) => formats.includes(each));
  if (!format) throw unexpected(route, response);
  if (format === 'stream') return response.body;
  if (format !== 'envelope') return response[format]();
  const envelope: unknown = await response.json();
  if (isObject(envelope) && envelope.success === true && 'data' in envelope) return envelope.data;
  throw unexpected(route, response);
}

function preferenceFor(mediaType: string): BodyFormat[] {
  if (isJson(mediaType)) return ['envelope', 'json', 'blob', 'text'];
  if (/^text\/event-stream/i.test(mediaType)) return ['stream', 'blob', 'text'];
  return /^text\/|[/+]xml\b/i.test(mediaType) ? ['text', 'blob'] : ['blob', 'text'];
}

function isApiError(value: unknown): value is ApiError {
  if (!isObject(value)) return false;
  const { code, message, details } = value;
  return typeof code === 'string' && typeof message === 'string' && Array.isArray(details);
}

function unexpected({ method, path }: Route, response: Response): ResponseError {
  const received = `${response.status}, ${response.headers.get('Content-Type') ?? 'no content'}`;
  return new ResponseError(`${method} ${path} got an unexpected response (${received})`, response);
}
