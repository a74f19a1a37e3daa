import { ServerResponse, type OutgoingHttpHeader, type OutgoingHttpHeaders } from 'node:http';
import { preformattedNames, sampleRequest } from '../runtime/preformatted-headers.js';

export interface FastResponse {
  preformatted?: string;
  /** `writeHead` with `Content-Type` and `Content-Length`, for a response with `preformatted`. */
  writeContentHead(type: string, length: string): void;
}

/** With the members that Node's types leave out. `_storeHeader` builds the text `_header`. */
const NodeResponse = ServerResponse as unknown as new (req: object) => ServerResponse & {
  _header?: string;
  _storeHeader(statusLine: string, headers: unknown): void;
  getRawHeaderNames(): string[];
};

/**
 * A response class that sends `preformatted` along with the ordinary headers, and otherwise behaves
 * like Node's. The text is parsed only if one of its headers is read or changed. Each server needs
 * a class of its own, since the prototype is later chained to that of its app.
 */
export function fastResponseClass(): typeof ServerResponse | undefined {
  class AppResponse extends NodeResponse implements FastResponse {
    preformatted: string | undefined;

    override _storeHeader(statusLine: string, headers: unknown): void {
      super._storeHeader(statusLine + (this.preformatted ?? ''), headers);
    }

    writeContentHead(type: string, length: string): void {
      super.writeHead(this.statusCode, ['Content-Type', type, 'Content-Length', length]);
      // Node forgets these two unless the response has ordinary headers. Keep them for readers.
      if (super.hasHeader('content-type')) return;
      this.preformatted += `Content-Type: ${type}\r\nContent-Length: ${length}\r\n`;
    }

    override writeHead(statusCode: number, ...rest: unknown[]): this {
      if (rest.length > 0) leaveFastPath(this);
      return super.writeHead(statusCode, ...(rest as []));
    }

    override setHeader(name: string, value: number | string | readonly string[]): this {
      if (mayContain(this, name)) leaveFastPath(this);
      return super.setHeader(name, value);
    }

    override appendHeader(name: string, value: string | readonly string[]): this {
      if (mayContain(this, name)) leaveFastPath(this);
      return super.appendHeader(name, value);
    }

    override removeHeader(name: string): void {
      if (mayContain(this, name)) leaveFastPath(this);
      super.removeHeader(name);
    }

    override getHeader(name: string): OutgoingHttpHeader | undefined {
      return super.getHeader(name) ?? valueOf(this, name);
    }

    override hasHeader(name: string): boolean {
      return super.hasHeader(name) || valueOf(this, name) !== undefined;
    }

    override getHeaders(): OutgoingHttpHeaders {
      const headers = super.getHeaders();
      for (const [name, value] of parse(this)) headers[name.toLowerCase()] = value;
      return headers;
    }

    override getHeaderNames(): string[] {
      return this.preformatted ? Object.keys(this.getHeaders()) : super.getHeaderNames();
    }

    override getRawHeaderNames(): string[] {
      return [...super.getRawHeaderNames(), ...parse(this).map(([name]) => name)];
    }
  }

  // `_storeHeader` is undocumented, so check that this version of Node still calls it.
  const preformatted = 'Probe: seen\r\n';
  const probe = Object.assign(new AppResponse(sampleRequest()), { preformatted }).writeHead(200);
  return probe._header?.includes(preformatted) ? (AppResponse as never) : undefined;
}

type Response = ServerResponse & FastResponse;

function mayContain(res: Response, name: string): boolean {
  return !!res.preformatted && (res.headersSent || preformattedNames.has(`${name}`.toLowerCase()));
}

function parse({ preformatted }: Response): [name: string, value: string][] {
  const lines = preformatted?.matchAll(/([^:]+): (.*)\r\n/g) ?? [];
  return [...lines].map(([, name = '', value = '']) => [name, value]);
}

function valueOf(res: Response, name: string): string | undefined {
  if (!mayContain(res, name)) return undefined;
  return parse(res).find(([each]) => each.toLowerCase() === name.toLowerCase())?.[1];
}

/** Turns the preformatted headers into ordinary ones, which Node can then change. */
function leaveFastPath(res: Response): void {
  if (res.headersSent) return;
  const headers = parse(res);
  res.preformatted = undefined;
  for (const [name, value] of headers) res.setHeader(name, value);
}
