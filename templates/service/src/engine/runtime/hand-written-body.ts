import { STATUS_CODES } from 'node:http';
import type { Response } from 'express';
import { codeForStatus, type ErrorBody } from './error-catalogue.js';

type Fields = Record<string, unknown>;

const MESSAGE_KEYS = ['message', 'msg', 'error_description', 'error', 'detail', 'errors'];

/** False for a download, and for a type such as application/scim+json, whose shape is fixed. */
export function isPlainJson(res: Response): boolean {
  const type = String(res.getHeader('Content-Type') ?? 'application/json');
  const isDownload = res.statusCode < 400 && res.hasHeader('Content-Disposition');
  return /^application\/json\s*(;|$)/i.test(type) && !isDownload;
}

/** Some APIs report a failure with status 200. */
export function isFailure(body: unknown): boolean {
  return (body as Fields | null | undefined)?.success === false;
}

/** Converts a body that a handler sends as an error. All of it is kept in `details`. */
export function errorIn(body: unknown, status: number): ErrorBody {
  const fields = fieldsOf(body);
  const { code, message, details } = fieldsOf(fields.error);
  // Already a standard envelope, such as one forwarded from another service.
  if ('request_id' in fieldsOf(fields.meta) && Array.isArray(details)) {
    if (typeof code === 'string' && typeof message === 'string') return { code, message, details };
  }
  return {
    code: codeForStatus(status),
    message:
      messageIn(body, 2) ?? ((status >= 400 && STATUS_CODES[status]) || 'The request failed'),
    details: body === undefined ? [] : [body],
  };
}

/** Takes `{ success: true, data, … }` apart, so that clients do not have to read `data.data`. */
export function ownEnvelopeIn(body: unknown): { data: unknown; extra: Fields } | undefined {
  if ((body as Fields | null | undefined)?.success !== true) return undefined;
  const fields = fieldsOf(body);
  if (!('data' in fields)) return undefined;
  const { success, data, error, meta, ...rest } = fields;
  const inMeta = fieldsOf(meta);
  const fits = error == null && (meta == null || isPlain(meta));
  // A standard envelope's id and time may be replaced. Any other clash would lose a value.
  const taken = 'request_id' in inMeta ? [] : ['timestamp'];
  const extra = { ...inMeta, ...rest };
  const clashes =
    Object.keys(rest).some((key) => key in inMeta || key === 'request_id') ||
    taken.some((key) => key in extra);
  return success && fits && !clashes ? { data, extra } : undefined;
}

/** Sets the ETag of the unwrapped body. The envelope's would never match, as `meta` changes. */
export function keepEntityTag(res: Response, body: unknown): void {
  const { app, req } = res;
  if (req.method !== 'GET' && req.method !== 'HEAD') return;
  const tagOf = app.get('etag fn') as ((text: string, encoding: string) => string) | undefined;
  if (!tagOf || res.headersSent || res.hasHeader('ETag')) return;
  const replacer = app.get('json replacer') as string[] | undefined;
  const text = JSON.stringify(body, replacer, app.get('json spaces') as number | undefined);
  const tag = text && tagOf(text, 'utf8');
  if (tag) res.setHeader('ETag', tag);
}

function messageIn(value: unknown, depth: number): string | undefined {
  if (typeof value === 'string') return value || undefined;
  if (depth < 0) return undefined;
  const fields = fieldsOf(value);
  const places: unknown[] = Array.isArray(value)
    ? value.slice(0, 1)
    : MESSAGE_KEYS.map((key) => fields[key]);
  return places.map((place) => messageIn(place, depth - 1)).find(Boolean);
}

/** Only the fields that JSON would include. An Error's message, for example, must not leak. */
function fieldsOf(value: unknown): Fields {
  const { toJSON } = (value ?? {}) as { toJSON?: unknown };
  const sent = typeof toJSON === 'function' ? (toJSON.call(value, '') as unknown) : value;
  return isPlain(sent) ? { ...sent } : {};
}

function isPlain(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
