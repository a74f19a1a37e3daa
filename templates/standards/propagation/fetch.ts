import { isTransient, type CallContext } from 'stdgen/standard';

const IDEMPOTENT_METHODS = ['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE'];

/** Shows a failed response to the retry and the circuit breaker, which judge it by its status. */
class FailedResponse extends Error {
  constructor(readonly response: Response) {
    super(`The other service responded with ${response.status}`);
  }
}

/** The caller gave up. With a 4xx status, it is neither retried nor counted by a circuit. */
class Cancelled extends Error {
  readonly status = 499;
}

/** Node links signals weakly, so a collected one would no longer stop the body that it is for. */
const keptAlive = new WeakMap<object, unknown[]>();

/** The standard `fetch`, with one circuit for each host. It resolves for any status. */
export function fetchFor(call: CallContext): typeof fetch {
  return async (input, init) => {
    const request = new Request(input, init);
    const { method, headers, url } = request;
    const repeatable = IDEMPOTENT_METHODS.includes(method) || headers.has('idempotency-key');
    let failed: Response | undefined;

    const attempt = async (limit?: AbortSignal): Promise<Response> => {
      discard(failed);
      // `limit` ends with the headers, and the request's signal also stops a slow body.
      const signal = AbortSignal.any([request.signal, limit, call.signal].flatMap((s) => s ?? []));
      const response = await fetch(repeatable ? request.clone() : request, {
        headers: { ...call.outboundHeaders(), ...Object.fromEntries(headers) },
        signal,
      }).catch((error: unknown) => {
        throw request.signal.aborted ? new Cancelled() : error;
      });
      keptAlive.set(response.body ?? response, [input, request, signal]);
      if (!isFailure(response, call)) return response;
      failed = response;
      throw new FailedResponse(response);
    };
    try {
      return await call.outbound(new URL(url).host, attempt, { repeatable });
    } catch (error) {
      if (error instanceof FailedResponse) return error.response;
      discard(failed);
      throw error instanceof Cancelled ? request.signal.reason : error;
    }
  };
}

/** A 504 after the deadline that was passed on says nothing about the other service's health. */
function isFailure({ status }: Response, { deadline = Infinity }: CallContext): boolean {
  return (status >= 500 || isTransient({ status })) && Date.now() < deadline;
}

/** An unread body would keep its connection busy. */
function discard(response: Response | undefined): void {
  response?.body?.cancel().catch(() => undefined);
}
