import type { OutgoingHttpHeaders } from 'node:http';
import type { Response } from 'express';
import { isoNow } from '../../runtime/clock.js';
import { contextOf } from '../../runtime/request-context.js';

/** An answer in a form that can be stored as JSON and sent again. */
export interface Recording {
  status: number;
  /** Those set after recording began; the standards further out set theirs anew. */
  headers: OutgoingHttpHeaders;
  /** In base64. Absent if the answer was too large to keep. */
  body?: string;
  requestId?: string;
  errorCode?: string;
}

export const MAX_RECORDED_BYTES = 1024 * 1024;

const NEVER_KEPT = new Set(['content-length', 'transfer-encoding', 'date', 'set-cookie']);

type Send<Returned> = (...args: unknown[]) => Returned;

/** Runs `task` as the answer ends. If it gives a promise, the client's last bytes wait for that. */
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
    // Whoever looks in the meantime must see that the request has been answered.
    if (!res.headersSent) res.writeHead(res.statusCode);
    pending.then(() => end(...args)).catch((error: Error) => res.destroy(error));
    return res;
  };
}

/** Hands `keep` whatever is sent from here on. */
export function record(
  res: Response,
  keep: (recording: Recording) => Promise<unknown> | undefined,
): void {
  const earlier = res.getHeaders();
  const chunks: Buffer[] = [];
  let size = 0;
  let headers: OutgoingHttpHeaders | undefined;
  const note = (chunk: unknown, encoding: unknown): void => {
    headers ??= headersSince(earlier, res);
    if (size > MAX_RECORDED_BYTES) return;
    const bytes = bytesOf(chunk, encoding);
    size += bytes.length;
    chunks.push(bytes);
  };

  const write = res.write.bind(res) as Send<boolean>;
  res.write = (...args: unknown[]) => {
    note(args[0], args[1]);
    return write(...args);
  };
  beforeEnd(res, (chunk, encoding) => {
    note(chunk, encoding);
    const { requestId, errorCode } = contextOf(res.req);
    const body = size > MAX_RECORDED_BYTES ? undefined : Buffer.concat(chunks).toString('base64');
    return keep({ status: res.statusCode, headers: headers ?? {}, body, requestId, errorCode });
  });
}

/** Sends a recording again. An envelope gets this request's `meta`. */
export function replay(res: Response, recording: Recording): void {
  contextOf(res.req).errorCode = recording.errorCode;
  const body = Buffer.from(recording.body ?? '', 'base64');
  const renewed = withFreshMeta(body, recording, contextOf(res.req).requestId);
  res.statusCode = recording.status;
  for (const [name, value] of Object.entries(recording.headers)) {
    if (value !== undefined && !(renewed && name === 'etag')) res.setHeader(name, value);
  }
  if (body.length > 0) res.setHeader('Content-Length', (renewed ?? body).length);
  res.end(renewed ?? body);
}

function headersSince(earlier: OutgoingHttpHeaders, res: Response): OutgoingHttpHeaders {
  const kept = Object.entries(res.getHeaders()).filter(
    ([name, value]) =>
      value !== earlier[name] &&
      !NEVER_KEPT.has(name) &&
      // After an explicit writeHead, this tells of compression that happens further out.
      !(res.headersSent && name === 'content-encoding'),
  );
  return Object.fromEntries(kept);
}

function bytesOf(chunk: unknown, encoding: unknown): Buffer {
  if (chunk instanceof Uint8Array) return Buffer.from(chunk);
  const named = typeof encoding === 'string' && Buffer.isEncoding(encoding) ? encoding : 'utf8';
  return Buffer.from(typeof chunk === 'string' ? chunk : '', named);
}

function withFreshMeta(body: Buffer, recording: Recording, requestId?: string): Buffer | undefined {
  if (!String(recording.headers['content-type']).includes('json')) return undefined;
  try {
    const parsed = JSON.parse(body.toString()) as { meta?: { request_id?: string } } | null;
    if (!parsed?.meta || parsed.meta.request_id !== recording.requestId) return undefined;
    const meta = { ...parsed.meta, request_id: requestId, timestamp: isoNow() };
    return Buffer.from(JSON.stringify({ ...parsed, meta }));
  } catch {
    return undefined;
  }
}
