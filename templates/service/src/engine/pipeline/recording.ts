import type { OutgoingHttpHeaders } from 'node:http';
import type { Response } from 'express';
import type { ErrorBody } from '../runtime/error-catalogue.js';
import { contextOf } from '../runtime/request-context.js';

/** A response in a form that can be stored as JSON and sent again. */
export interface Recording {
  status: number;
  /** Only those set after recording began. Outer standards set theirs again on a replay. */
  headers: OutgoingHttpHeaders;
  /** In base64. Absent if the response was too large to store. */
  body?: string;
  requestId?: string;
  errorCode?: string;
  /** Only for a format other than the envelope. */
  formattedError?: ErrorBody;
}

export const MAX_RECORDED_BYTES = 1024 * 1024;

const NEVER_KEPT = new Set(['content-length', 'transfer-encoding', 'date', 'set-cookie']);

type Send<Returned> = (...args: unknown[]) => Returned;

/** A value as JSON, unless it is too large to keep or would not read back the same. */
export function storableJson(value: unknown): string | undefined {
  const text = isPlainData(value) ? JSON.stringify(value) : undefined;
  return text && text.length <= MAX_RECORDED_BYTES ? text : undefined;
}

/** Bytes, streams and class instances would not come back from JSON as they went in. */
function isPlainData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  const prototype: unknown = Object.getPrototypeOf(value);
  const plain = Array.isArray(value) || prototype === Object.prototype || prototype === null;
  return plain && Object.values(value).every(isPlainData);
}

/** Runs `task` when `res.end` is called. If it returns a promise, the last bytes wait for that. */
export function beforeEnd(
  res: Response,
  task: (chunk: unknown, encoding: unknown) => Promise<unknown> | undefined,
): void {
  const end = res.end.bind(res) as Send<Response>;
  let ended = false;
  res.end = (...args: unknown[]) => {
    if (ended) return res;
    ended = true;
    const pending = task(args[0], args[1]);
    if (!pending) return end(...args);
    // `headersSent` must be true in the meantime, or a timeout could send a second response.
    if (!res.headersSent) res.writeHead(res.statusCode);
    pending.then(() => end(...args)).catch((error: Error) => res.destroy(error));
    return res;
  };
}

/** Records the response from here on, and passes it to `keep` when it ends. */
export function record(
  res: Response,
  keep: (recording: Recording) => Promise<unknown> | undefined,
): void {
  const earlier = res.getHeaders();
  const chunks: Buffer[] = [];
  let size = 0;
  let headers: OutgoingHttpHeaders | undefined;
  const capture = (chunk: unknown, encoding: unknown): void => {
    headers ??= headersSince(earlier, res.getHeaders());
    if (size > MAX_RECORDED_BYTES) return;
    const bytes = bytesOf(chunk, encoding);
    size += bytes.length;
    chunks.push(bytes);
  };

  // Capture the headers now, before an outer compression changes them along with the bytes.
  const writeHead = res.writeHead.bind(res) as Send<Response>;
  res.writeHead = (...args: unknown[]) => {
    headers ??= {
      ...headersSince(earlier, res.getHeaders()),
      ...headersSince({}, headersIn(args)),
    };
    return writeHead(...args);
  };
  const write = res.write.bind(res) as Send<boolean>;
  res.write = (...args: unknown[]) => {
    capture(args[0], args[1]);
    return write(...args);
  };
  beforeEnd(res, (chunk, encoding) => {
    capture(chunk, encoding);
    const { requestId, errorCode, formattedError } = contextOf(res.req);
    const head = { status: res.statusCode, headers: headers ?? {}, requestId, errorCode };
    if (size > MAX_RECORDED_BYTES) return keep(head);
    return keep({ ...head, body: Buffer.concat(chunks).toString('base64'), formattedError });
  });
}

function headersSince(earlier: OutgoingHttpHeaders, now: OutgoingHttpHeaders): OutgoingHttpHeaders {
  const added = Object.entries(now).filter(
    ([name, value]) => value !== earlier[name] && !NEVER_KEPT.has(name),
  );
  return Object.fromEntries(added);
}

/** The headers among `writeHead`'s arguments: an object, or names and values in turn. */
function headersIn(args: unknown[]): OutgoingHttpHeaders {
  const headers = args.find((arg) => typeof arg === 'object') ?? {};
  const flat: unknown[] = Array.isArray(headers) ? headers : Object.entries(headers).flat();
  const named: OutgoingHttpHeaders = {};
  for (let index = 0; index < flat.length; index += 2) {
    named[String(flat[index]).toLowerCase()] = flat[index + 1] as string;
  }
  return named;
}

function bytesOf(chunk: unknown, encoding: unknown): Buffer {
  if (chunk instanceof Uint8Array) return Buffer.from(chunk);
  const named = typeof encoding === 'string' && Buffer.isEncoding(encoding) ? encoding : 'utf8';
  return Buffer.from(typeof chunk === 'string' ? chunk : '', named);
}
