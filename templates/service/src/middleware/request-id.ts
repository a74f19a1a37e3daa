import { randomUUID } from 'node:crypto';
import type { Middleware } from '../engine/runtime/chain.js';
import type { Platform } from '../engine/runtime/platform.js';
import { headerSetter, isOnFastPath } from '../engine/runtime/preformatted-headers.js';
import { contextOf } from '../engine/runtime/request-context.js';

export interface RequestIdOptions {
  header: string;
}

const ACCEPTABLE_ID = /^[\x21-\x7e]{1,128}$/;

/** Keeps the caller's id if it is short, visible ASCII, or else makes one, and sends it back. */
export function requestId({ header }: RequestIdOptions, platform: Platform): Middleware {
  platform.outboundHeaders.push((call) => ({ [header]: call.requestId }));
  const key = header.toLowerCase();
  const setId = headerSetter(header);
  return (req, res, next) => {
    const given = req.headers[key];
    const id = typeof given === 'string' && ACCEPTABLE_ID.test(given) ? given : randomUUID();
    setId(res, id);
    // Other code may give the header another value, which is then the request's id.
    contextOf(req).readRequestId = () => {
      const sent = isOnFastPath(res) ? id : (res.getHeader(key) ?? id);
      return Array.isArray(sent) ? sent.join(', ') : String(sent);
    };
    next();
  };
}
