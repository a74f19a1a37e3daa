import { createServer, IncomingMessage, ServerResponse, type Server } from 'node:http';
import type { Express } from 'express';
import { quickJson } from './send-json.js';
import { addShortcut } from './shortcut.js';

/** Above the 60 seconds for which common load balancers keep a connection. */
const KEEP_ALIVE_MS = 65_000;

/**
 * Express swaps the prototype of each request and response, which costs most of its speed. Objects
 * that are born with the app's prototypes turn that swap into nothing.
 */
export function createHttpServer(app: Express): Server {
  class AppRequest extends IncomingMessage {}
  class AppResponse extends ServerResponse {}
  Object.setPrototypeOf(AppRequest.prototype, app.request);
  Object.setPrototypeOf(AppResponse.prototype, app.response);
  const json = quickJson(app);
  if (json) Object.assign(AppResponse.prototype, { json });
  Object.assign(app, { request: AppRequest.prototype, response: AppResponse.prototype });

  addShortcut(app);

  const classes = {
    IncomingMessage: AppRequest,
    ServerResponse: AppResponse as typeof ServerResponse,
  };
  return createServer({ ...classes, keepAliveTimeout: KEEP_ALIVE_MS }, app);
}

/** Takes no more connections and lets running requests finish. False if it had to cut some off. */
export function drain(server: Server, limitMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    let finished = true;
    // A busy client never leaves its connection idle unless it is told to go.
    server.prependListener('request', (_req, res) => res.setHeader('Connection', 'close'));
    const sweep = setInterval(() => server.closeIdleConnections(), 25);
    const deadline = setTimeout(() => {
      finished = false;
      server.closeAllConnections();
    }, limitMs);
    server.close(() => {
      clearInterval(sweep);
      clearTimeout(deadline);
      resolve(finished);
    });
  });
}
