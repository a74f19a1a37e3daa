import type { RequestHandler } from 'express';
import { contextOf, DerivedValue, RequestValue, type Service } from 'stdgen/standard';
import { fetchFor } from './fetch.js';

const TIMEOUT_HEADER = 'x-timeout-ms';
const TRACEPARENT = /^[\da-f]{2}-[\da-f]{32}-[\da-f]{16}-[\da-f]{2}$/;

const receivedTrace = new RequestValue<Record<string, string | undefined>>({
  affectsResponse: false,
});

export const fetch = new DerivedValue(fetchFor);

/** Takes over the caller's deadline and trace, and has `env.fetch` pass both on. */
export default function propagation(_config: object, service: Service): RequestHandler {
  service.outboundHeaders.push((call) => ({
    // With tracing on, the headers of the current span come first and replace these.
    ...receivedTrace.of(call),
    [TIMEOUT_HEADER]: call.deadline ? String(Math.max(call.deadline - Date.now(), 1)) : undefined,
  }));
  return (req, res, next) => {
    const [timeout = '', traceparent = ''] = [req.get(TIMEOUT_HEADER), req.get('traceparent')];
    const context = contextOf(req);
    if (/^\d{1,9}$/.test(timeout)) context.deadline = Date.now() + Number(timeout);
    // Nobody waits for the work that goes on after the response.
    res.on('finish', () => (context.deadline = undefined));
    if (TRACEPARENT.test(traceparent)) {
      receivedTrace.set(req, { traceparent, tracestate: req.get('tracestate') });
    }
    next();
  };
}
