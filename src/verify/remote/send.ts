import { AssertionError } from 'node:assert';
import type { ProbeRequest } from '../../standards/lab.js';
import { NotTried } from '../../standards/probe.js';
import { exchange, NoResponse, OverLimit, type Limits } from './http.js';
import type { Reply } from './reply.js';

export type Send = (request: ProbeRequest) => Promise<Reply>;

export function isSafe(method: string): boolean {
  return ['GET', 'HEAD', 'OPTIONS'].includes(method);
}

/** The `send` of a probe. A response that shows nothing about a standard ends it as not tried. */
export function safeSender(base: URL, limits?: Limits): Send {
  return async ({ method = 'GET', path, headers }) => {
    if (!isSafe(method)) throw new Error(`A probe from outside may not send ${method}`);
    try {
      const reply = await exchange(base, { method, path, headers }, limits);
      if (reply.status === 429) throw new NotTried('The rate limit was reached.');
      return reply;
    } catch (error) {
      if (!(error instanceof NoResponse)) throw error;
      const message = `${method} ${path} failed: ${error.message}.`;
      throw error instanceof OverLimit ? new NotTried(message) : new AssertionError({ message });
    }
  };
}
