import type { Response } from 'express';
import { chain, type Middleware } from '../../engine/runtime/chain.js';
import { contextOf } from '../../engine/runtime/request-context.js';
import { envelope, envelopeIfJson, responseFormat } from '../response.js';

type Send = (this: Response, ...values: unknown[]) => Response;

/** Wraps each JSON body as it is sent, so that no send has to be edited. */
export function wrapAtRuntime(): Middleware {
  const intercept: Middleware = (req, res, next) => {
    if (contextOf(req).isWrapped) interceptSends(res);
    next();
  };
  return chain([responseFormat(), intercept]);
}

function interceptSends(res: Response): void {
  // `json` and `send` call each other, and only the first call may wrap.
  let isSending = false;
  const wrapping = (send: Send, wrap: typeof envelope): Send =>
    function (...values) {
      if (isSending) return send.apply(this, values);
      isSending = true;
      try {
        // Express 4 also takes a status beside the body. Such a send is left alone.
        return send.apply(this, values.length === 1 ? [wrap(res, values[0])] : values);
      } catch (error) {
        isSending = false;
        throw error;
      }
    };
  res.json = wrapping(res.json, envelope);
  res.jsonp = wrapping(res.jsonp, envelope);
  res.send = wrapping(res.send, envelopeIfJson);
}
