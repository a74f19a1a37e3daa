import express, { type Express, type Response } from 'express';
import type { FastResponse } from './fast-response.js';

const { json: expressJson, send: expressSend, end: nodeEnd } = express.response;
const JSON_TYPE = 'application/json; charset=utf-8';
const JSON_SETTINGS = ['etag', 'json escape', 'json replacer', 'json spaces'];

/**
 * A `res.json` for `app` that sends the same bytes as Express's in far fewer steps. It
 * falls back on Express's whenever a setting, a header or a replaced `res.send` could matter.
 */
export function fastJson(app: Express): Response['json'] {
  const current = app.response.json;
  if (current !== expressJson || JSON_SETTINGS.some((name) => app.get(name))) return current;
  return function json(this: Response & FastResponse, body: unknown) {
    const { statusCode, req } = this;
    const isPlain =
      this.send === expressSend &&
      statusCode !== 204 &&
      statusCode !== 205 &&
      statusCode !== 304 &&
      req.headers['if-none-match'] === undefined &&
      req.headers['if-modified-since'] === undefined &&
      !this.hasHeader('content-type') &&
      !this.hasHeader('transfer-encoding');
    const text = isPlain ? JSON.stringify(body) : undefined;
    if (text === undefined) return expressJson.call(this, body);

    const length = `${Buffer.byteLength(text)}`;
    // Middleware that wraps `end` or `writeHead`, like compression, expects unsent headers.
    if (
      this.preformatted !== undefined &&
      this.end === nodeEnd &&
      !Object.hasOwn(this, 'writeHead')
    ) {
      this.writeContentHead(JSON_TYPE, length);
    } else {
      this.setHeader('Content-Type', JSON_TYPE).setHeader('Content-Length', length);
    }
    return req.method === 'HEAD' ? this.end() : this.end(text);
  };
}
