import { Readable } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';
import type { CoreEnv } from '../../resources/core-env.js';
import { ok, type Result } from '../../resources/result.js';
import { isObject } from '../../schema/shape.js';

type Logic<Env, Input, Output> = (env: Env, input: Input) => Promise<Result<Output>>;

/**
 * Wraps a function that may return a stream, alone or as `body`. The stream is closed with the
 * response, also if the commit fails or the client leaves while it is idle.
 */
export function managed<Env extends CoreEnv, Input, Output>(
  logic: Logic<Env, Input, Output>,
): Logic<Env, Input, Output> {
  return async (env, input) => {
    const result = await logic(env, input);
    if (!result.ok) return result;
    const output: unknown = result.value;
    const hasBody = isObject(output) && 'body' in output && !(Symbol.asyncIterator in output);
    const body = hasBody ? output.body : output;
    const stream = body instanceof ReadableStream ? Readable.fromWeb(body as WebStream) : body;
    if (!(stream instanceof Readable)) return result;

    // An error before the stream is read would end the process. Reading it throws that error.
    stream.on('error', () => undefined);
    const response = env.call.request?.res;
    if (response?.closed) stream.destroy();
    else response?.once('close', () => stream.destroy());
    return ok((hasBody ? { ...output, body: stream } : stream) as Output);
  };
}
