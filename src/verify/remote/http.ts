import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import zlib from 'node:zlib';
import type { ProbeRequest } from '../../standards/lab.js';
import { replyOf, type Reply } from './reply.js';

export interface Outgoing extends ProbeRequest {
  body?: Buffer;
}

export interface Limits {
  timeoutMs: number;
  /** Of a body, both before and after it is decoded. */
  maxBytes: number;
}

/** The message names the cause. */
export class NoResponse extends Error {}

/** The response is too slow or too large, which may be as the route intends. */
export class OverLimit extends NoResponse {}

const LIMITS: Limits = { timeoutMs: 10_000, maxBytes: 16 * 1024 * 1024 };

const DECODERS = new Map([
  ['gzip', zlib.gunzipSync],
  ['deflate', zlib.inflateSync],
  ['br', zlib.brotliDecompressSync],
]);

/**
 * Sends one request below `base`, and follows no redirect. The path is never resolved as a URL, so
 * it cannot name another host.
 */
export async function exchange(base: URL, outgoing: Outgoing, limits = LIMITS): Promise<Reply> {
  const { method = 'GET', path, headers, body } = outgoing;
  if (!path.startsWith('/')) throw new Error(`The path ${path} does not start with a slash`);
  const signal = AbortSignal.timeout(limits.timeoutMs);
  const request = (base.protocol === 'https:' ? https : http).request(base, {
    method,
    path: base.pathname.replace(/\/+$/, '') + path,
    headers: { ...headers, ...(body && { 'content-length': body.length }) },
    agent: false,
    signal,
  });
  // Once the response has begun, an error also ends its body, and is reported from there.
  request.on('error', () => undefined);
  try {
    const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
    return replyOf(response, await bodyOf(response, limits));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (signal.aborted) throw new OverLimit(`no whole response in ${limits.timeoutMs / 1000} s`);
    if (error instanceof OverLimit || code === 'ERR_BUFFER_TOO_LARGE') {
      throw new OverLimit(`the body has more than ${limits.maxBytes} bytes`);
    }
    // The error for a host with several addresses has only a code.
    throw new NoResponse(message.trim() || code);
  } finally {
    request.destroy();
  }
}

async function bodyOf(response: IncomingMessage, { maxBytes }: Limits): Promise<Buffer> {
  const { 'content-type': type, 'content-encoding': encoding = '' } = response.headers;
  // It never ends.
  if (type?.startsWith('text/event-stream')) return Buffer.alloc(0);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw new OverLimit();
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const decode = DECODERS.get(encoding.toLowerCase());
  return decode && size > 0 ? decode(bytes, { maxOutputLength: maxBytes }) : bytes;
}
