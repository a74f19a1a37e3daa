import express, { type Express, type Response } from 'express';
import { takesReadyHeaders } from '../runtime/preformatted-headers.js';

const { json: fullJson, send: fullSend, end: nodeEnd } = express.response;
const JSON_TYPE = 'application/json; charset=utf-8';
const JSON_SETTINGS = ['etag', 'json escape', 'json replacer', 'json spaces'];

/**
 * A `res.json` for `app` that gives the same bytes as Express's in a fraction of the steps. It
 * hands over to that one whenever a setting, a header or a replaced `res.send` could matter.
 */
export function quickJson(app: Express): Response['json'] | undefined {
  if (app.response.json !== fullJson || JSON_SETTINGS.some((name) => app.get(name)))
    return undefined;
  return function json(this: Response, body: unknown) {
    const { statusCode, req } = this;
    const isPlain =
      this.send === fullSend &&
      statusCode !== 204 &&
      statusCode !== 205 &&
      statusCode !== 304 &&
      req.headers['if-none-match'] === undefined &&
      req.headers['if-modified-since'] === undefined &&
      !this.hasHeader('content-type') &&
      !this.hasHeader('transfer-encoding');
    const text = isPlain ? JSON.stringify(body) : undefined;
    if (text === undefined) return fullJson.call(this, body);

    const length = `${Buffer.byteLength(text)}`;
    // Middleware that has wrapped `end`, as compression does, expects the headers to be unsent.
    if (takesReadyHeaders(this) && this.end === nodeEnd) {
      this.writeHead(statusCode, ['Content-Type', JSON_TYPE, 'Content-Length', length]);
    } else {
      this.setHeader('Content-Type', JSON_TYPE).setHeader('Content-Length', length);
    }
    return req.method === 'HEAD' ? this.end() : this.end(text);
  };
}
