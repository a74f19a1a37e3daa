// Node validates, indexes and formats each header separately, which is the costliest step of a
// simple request. The standards' headers are valid by construction, so on the fast path they are
// collected as text (see http/fast-response.ts). Anywhere else, these functions call `setHeader`.
import { IncomingMessage, type ServerResponse } from 'node:http';
import { Socket } from 'node:net';

/** `preformatted` is the header lines so far, or undefined if the response is off the fast path. */
type TextResponse = ServerResponse & { preformatted?: string };

/** The lower-case name of each header that may be preformatted. The setters below fill it. */
export const preformattedNames = new Set<string>();

/** A response leaves the fast path as soon as a preformatted header is changed. */
export function isOnFastPath(res: TextResponse): boolean {
  return res.preformatted !== undefined;
}

/** Returns a function that sets the header `name`. Its value must not contain a line break. */
export function headerSetter(name: string): (res: TextResponse, value: string) => void {
  preformattedNames.add(name.toLowerCase());
  return (res, value) => {
    if (!isOnFastPath(res) || res.headersSent) res.setHeader(name, value);
    else res.preformatted += `${name}: ${value}\r\n`;
  };
}

/** Returns a function that sets all of `headers`, which are formatted only once. */
export function fixedHeadersSetter(
  headers: readonly [string, string][],
): (res: TextResponse) => void {
  for (const [name] of headers) preformattedNames.add(name.toLowerCase());
  const lines = headers.map(([name, value]) => `${name}: ${value}\r\n`).join('');
  return (res) => {
    if (isOnFastPath(res) && !res.headersSent) res.preformatted += lines;
    else for (const [name, value] of headers) res.setHeader(name, value);
  };
}

/** A request with no connection, for trying something out on a response at start. */
export function sampleRequest(): IncomingMessage {
  return new IncomingMessage(new Socket());
}
