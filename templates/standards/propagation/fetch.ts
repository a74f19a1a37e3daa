import { isTransient, type CallContext } from 'stdgen/standard';

const IDEMPOTENT_METHODS = ['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE'];

/** Shows a failed response to the retry and the circuit breaker, which judge it by its status. */
class FailedResponse extends Error {
  constructor(readonly response: Response) {
    super(`The other service responded with ${response.status}`);
  }
}

/** The standard `fetch`, with one circuit for each host. It resolves for any status. */
export function fetchFor(call: CallContext): typeof fetch {
  return async (input, init) => {
    const request = new Request(input, init);
    const { method, headers, url } = request;
    const repeatable = IDEMPOTENT_METHODS.includes(method) || headers.has('idempotency-key');
    let failed: Response | undefined;

    const attempt = async (signal?: AbortSignal): Promise<Response> => {
      discard(failed);
      const response = await send(repeatable ? request.clone() : request, call, [
        request.signal,
        signal,
        // The attempt's signal ends with the headers, and this one also stops a slow body.
        call.signal,
      ]);
      if (!isFailure(response, call)) return response;
      failed = response;
      throw new FailedResponse(response);
    };
    try {
      return await call.outbound(new URL(url).host, attempt, { repeatable });
    } catch (error) {
      if (error instanceof FailedResponse) return error.response;
      discard(failed);
      throw error;
    }
  };
}

function send(
  request: Request,
  call: CallContext,
  signals: (AbortSignal | undefined)[],
): Promise<Response> {
  const headers = { ...call.outboundHeaders(), ...Object.fromEntries(request.headers) };
  const signal = AbortSignal.any(signals.flatMap((each) => each ?? []));
  return fetch(request, { headers, signal });
}

/** A 504 after the deadline that was passed on says nothing about the other service's health. */
function isFailure({ status }: Response, { deadline = Infinity }: CallContext): boolean {
  return (status >= 500 || isTransient({ status })) && Date.now() < deadline;
}

/** An unread body would keep its connection busy. */
function discard(response: Response | undefined): void {
  response?.body?.cancel().catch(() => undefined);
}
