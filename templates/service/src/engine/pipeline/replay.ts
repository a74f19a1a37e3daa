import { brotliDecompressSync, unzipSync } from 'node:zlib';
import type { Response } from 'express';
import { isoNow } from '../runtime/clock.js';
import { contextOf } from '../runtime/request-context.js';
import type { Recording } from './recording.js';

/** Sends a recording again. An envelope, or an error in another format, gets this request's id. */
export function replay(res: Response, recording: Recording): void {
  const context = contextOf(res.req);
  context.errorCode = recording.errorCode;
  const recorded = Buffer.from(recording.body ?? '', 'base64');
  const { status, formattedError } = recording;
  const error = formattedError && context.formatError?.(status, formattedError, context.requestId);
  const renewed = error
    ? Buffer.from(JSON.stringify(error.body))
    : withFreshMeta(recorded, recording, context.requestId);
  const outdated = renewed ? ['etag', 'content-encoding'] : [];

  res.statusCode = status;
  for (const [name, value] of Object.entries(recording.headers)) {
    // The app may have set the id's header itself.
    const isOldId = value === recording.requestId && res.hasHeader(name);
    if (value !== undefined && !isOldId && !outdated.includes(name)) res.setHeader(name, value);
  }
  const body = renewed ?? recorded;
  if (body.length > 0) res.setHeader('Content-Length', body.length);
  res.end(body);
}

function withFreshMeta(body: Buffer, recording: Recording, requestId?: string): Buffer | undefined {
  const { 'content-type': type, 'content-encoding': encoding } = recording.headers;
  if (!String(type).includes('json')) return undefined;
  try {
    const text = decoded(body, encoding).toString();
    const parsed = JSON.parse(text) as { meta?: { request_id?: string } } | null;
    if (!parsed?.meta || parsed.meta.request_id !== recording.requestId) return undefined;
    const meta = { ...parsed.meta, request_id: requestId, timestamp: isoNow() };
    return Buffer.from(JSON.stringify({ ...parsed, meta }));
  } catch {
    return undefined;
  }
}

/** An app's own compression runs inside the recorder, so the recorded body may be compressed. */
function decoded(body: Buffer, encoding: unknown): Buffer {
  if (encoding === undefined) return body;
  return encoding === 'br' ? brotliDecompressSync(body) : unzipSync(body);
}
