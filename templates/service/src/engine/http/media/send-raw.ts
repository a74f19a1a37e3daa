import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Reply } from './reply.js';

type Chunks = AsyncIterator<string | Uint8Array>;

/** Sends a response that is not JSON: empty, text, bytes or a stream. */
export async function sendRaw(
  res: ServerResponse,
  { status, headers, body }: Reply,
): Promise<void> {
  const source = body instanceof Blob ? body.stream() : body;
  const chunks = isStream(source) ? source[Symbol.asyncIterator]() : undefined;
  // Read before sending headers, so that a stream that fails at once still gets an error response.
  const first = await chunks?.next();

  res.statusCode = status;
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
  if (!chunks || !first) {
    res.end(body === undefined || body instanceof Uint8Array ? body : String(body));
    return;
  }
  if (body instanceof Blob) res.setHeader('Content-Length', body.size);
  try {
    await pipeline(resumed(first, chunks, res.req.method === 'HEAD'), res);
  } catch (error) {
    // A client that disconnects is not an error of the service.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  }
}

function isStream(body: unknown): body is AsyncIterable<string | Uint8Array> {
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
