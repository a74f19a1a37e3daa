import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';

/** By name in lower case. */
export type Headers = ReadonlyMap<string, string>;

type Method = (this: Preset, first?: unknown, second?: unknown) => unknown;
type Methods = Record<(typeof READ_OR_CHANGE)[number] | '_storeHeader', Method>;
type Preset = ServerResponse & { hasPreset?: boolean };

const READ_OR_CHANGE = [
  'setHeader',
  'appendHeader',
  'getHeader',
  'hasHeader',
  'removeHeader',
  'getHeaders',
  'getHeaderNames',
  'getRawHeaderNames',
] as const;

const node = ServerResponse.prototype as unknown as Methods;

export function sampleResponse(): ServerResponse {
  return new ServerResponse(new IncomingMessage(new Socket()));
}

export function setEach(res: ServerResponse, headers: Headers): void {
  for (const [name, value] of headers) res.setHeader(name, value);
}

/**
 * Gives a function with the effect of `setEach` on a response that has none of the headers yet.
 * Node would check and format each of them anew; here they go out as one ready piece of text, and
 * become ordinary headers only if some code asks about one.
 */
export function presetting(headers: Headers): (res: ServerResponse) => void {
  const text = [...headers].map(([name, value]) => `${name}: ${value}\r\n`).join('');
  const methods = {
    _storeHeader(statusLine, others) {
      return node._storeHeader.call(
        this,
        this.hasPreset ? String(statusLine) + text : statusLine,
        others,
      );
    },
  } as Methods;
  for (const method of READ_OR_CHANGE) {
    methods[method] = function (name, value) {
      const concerns = typeof name !== 'string' || headers.has(name.toLowerCase());
      if (concerns && this.hasPreset && !this.headersSent) {
        this.hasPreset = false;
        setEach(this, headers);
      }
      return node[method].call(this, name, value);
    };
  }
  // They go on the response itself, since a mounted app swaps its prototype.
  const preset = (res: ServerResponse): void =>
    void Object.assign(res, { hasPreset: true }, methods);

  // `_storeHeader` is not documented, so a Node that does without it gets the slow way.
  const sample = sampleResponse();
  preset(sample);
  const head = (sample.writeHead(200) as { _header?: unknown })._header;
  return String(head).includes(text) ? preset : (res) => setEach(res, headers);
}
