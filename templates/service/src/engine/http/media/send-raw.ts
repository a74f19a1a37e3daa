import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Reply } from './reply.js';

type Chunks = AsyncIterator<string | Uint8Array>;

/** Sends a response that is not JSON: empty, text, bytes or a stream. */
export async function sendRaw(res: ServerResponse, reply: Reply): Promise<void> {
  try {
    await send(res, reply);
  } catch (error) {
    // A client that disconnects is not an error of the service.
    const isClosedEarly = (error as NodeJS.ErrnoException).code === 'ERR_STREAM_PREMATURE_CLOSE';
    if (!isClosedEarly || !res.destroyed) throw error;
  }
}

async function send(res: ServerResponse, { status, headers, body }: Reply): Promise<void> {
  const isHead = res.req.method === 'HEAD';
  const source = body instanceof Blob ? (isHead ? '' : body.stream()) : body;
  const chunks = isStream(source) ? source[Symbol.asyncIterator]() : undefined;
  // Read before sending headers, so that a stream that fails at once still gets an error response.
  const first = await chunks?.next();

  res.statusCode = status;
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
  if (body instanceof Blob) res.setHeader('Content-Length', body.size);
  if (chunks && first) await pipeline(resumed(first, chunks, isHead), res);
  else res.end(source === undefined || source instanceof Uint8Array ? source : String(source));
}

export function isStream(body: unknown): body is AsyncIterable<string | Uint8Array> {
  return typeof body === 'object' && body !== null && Symbol.asyncIterator in body;
}

async function* resumed(
  first: IteratorResult<string | Uint8Array>,
  rest: Chunks,
  isHead: boolean,
): AsyncGenerator<string | Uint8Array> {
  try {
    for (let step = first; !step.done && !isHead; step = await rest.next()) yield step.value;
  } finally {
    await rest.return?.();
  }
}
