import fs from 'node:fs';
import { METHODS, validateHeaderName, validateHeaderValue } from 'node:http';
import { diagnostic, StdgenError } from '../../diagnostics/diagnostic.js';
import { entryOf } from '../../json.js';
import type { Outgoing } from '../remote/http.js';

export interface Recorded extends Outgoing {
  method: string;
  headers: Record<string, string>;
}

/** HTTP/2's pseudo-headers, and those that describe the recorded connection. */
const NOT_REPLAYED =
  /^(:.*|host|connection|keep-alive|upgrade|expect|te|content-length|(transfer|accept)-encoding)$/;

/** The HTTP requests of a HAR file, in order and without their hosts. */
export function readHar(file: string): Recorded[] {
  let place = '';
  try {
    const har: unknown = JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
    const entries = entryOf(entryOf(har, 'log'), 'entries');
    if (!Array.isArray(entries)) throw new Error('it has no log.entries');
    const requests = entries.flatMap((entry, index) => {
      place = ` in entry ${index + 1},`;
      return requestOf(entryOf(entry, 'request')) ?? [];
    });
    place = '';
    if (requests.length === 0) throw new Error('it has no HTTP request');
    return requests;
  } catch (error) {
    // The parser's message quotes the file, which may hold tokens.
    const cause = error instanceof SyntaxError ? 'it is not JSON' : (error as Error).message;
    const message = `${file} cannot be replayed:${place} ${cause}.`;
    const remedy = "Give a HAR file, as a browser's network panel or a proxy exports it.";
    throw new StdgenError([diagnostic('verify/bad-har', undefined, message, remedy)], 2);
  }
}

/** Undefined for what a browser records beside HTTP, such as `data:` and `ws:`. */
function requestOf(request: unknown): Recorded | undefined {
  const [url, method] = [textAt(request, 'url'), textAt(request, 'method').toUpperCase()];
  if (!URL.canParse(url)) throw new Error('request.url is not a whole URL');
  const { protocol, pathname, search } = new URL(url);
  if (!/^https?:$/.test(protocol) || method === 'CONNECT') return undefined;
  if (!METHODS.includes(method)) throw new Error('request.method is not an HTTP method');

  const headers = new Map<string, string>();
  for (const [written, value] of pairsAt(request, 'headers')) {
    const name = written.toLowerCase();
    if (NOT_REPLAYED.test(name)) continue;
    const separator = name === 'cookie' ? '; ' : ', ';
    headers.set(name, headers.has(name) ? headers.get(name) + separator + value : value);
  }
  const postData = entryOf(request, 'postData');
  const type = textAt(postData, 'mimeType');
  if (type && !headers.has('content-type')) headers.set('content-type', type);
  for (const [name, value] of headers) {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  }
  const body = postData ? bodyOf(postData) : undefined;
  return { method, path: pathname + search, headers: Object.fromEntries(headers), body };
}

function bodyOf(postData: unknown): Buffer {
  const text = textAt(postData, 'text') || String(new URLSearchParams(pairsAt(postData, 'params')));
  return Buffer.from(text, textAt(postData, 'encoding') === 'base64' ? 'base64' : 'utf8');
}

function pairsAt(container: unknown, key: string): [string, string][] {
  const list = entryOf(container, key) ?? [];
  if (!Array.isArray(list)) throw new Error(`${key} is not a list`);
  return list.map((pair) => [textAt(pair, 'name'), textAt(pair, 'value')]);
}

function textAt(container: unknown, key: string): string {
  const value = entryOf(container, key);
  return typeof value === 'string' ? value : '';
}
