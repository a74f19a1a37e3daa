import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Reply } from './reply.js';

type Chunks = AsyncIterator<string | Uint8Array>;

/** Sends an answer that is not JSON, as it is: nothing, text, bytes or a stream. */
export async function sendRaw(
  res: ServerResponse,
  { status, headers, body }: Reply,
): Promise<void> {
  const source = body instanceof Blob ? body.stream() : body;
  const chunks = isStream(source) ? source[Symbol.asyncIterator]() : undefined;
  // A stream that fails at once, as that of a missing file does, can still get an error for an answer.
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
    // A caller who stops listening is no fault of the service.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  }
}

function isStream(body: unknown): body is AsyncIterable<string | Uint8Array> {
  return typeof body === 'object' && body !== null && Symbol.asyncIterator in body;
}

async function* resumed(
  first: IteratorResult<string | Uint8Array>,
  rest: Chunks,
  isUnwanted: boolean,
): AsyncGenerator<string | Uint8Array> {
  try {
    for (let step = first; !step.done && !isUnwanted; step = await rest.next()) yield step.value;
  } finally {
    await rest.return?.();
  }
}
