// Node checks, indexes and formats each header anew, which for a service's twenty or so is the
// dearest step of a simple request. The standards' own are valid by construction, so where no code
// of the user's will look for them, they skip all that and go out as ready text.
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';

type Response = ServerResponse & { readyHeaders?: string };
type StoreHeader = (this: Response, statusLine: string, others?: object | null) => void;

/** The usual ordinary headers, which spares searching for them. */
const NEVER_READY = new Set([
  'content-type',
  'content-length',
  'content-encoding',
  'location',
  'vary',
  'x-cache',
]);

/** Neither the name nor the value may hold a line break. */
export function headerLine(name: string, value: string): string {
  return `${name}: ${value}\r\n`;
}

/** False if this response needs them set in the ordinary way. */
export function addReadyLines(res: Response, lines: string): boolean {
  if (res.readyHeaders === undefined) return false;
  res.readyHeaders += lines;
  return true;
}

export function addHeader(res: Response, name: string, value: string): void {
  if (!addReadyLines(res, headerLine(name, value))) res.setHeader(name, value);
}

export function takesReadyHeaders(res: Response): boolean {
  return res.readyHeaders !== undefined;
}

export function sampleResponse(): ServerResponse {
  return new ServerResponse(new IncomingMessage(new Socket()));
}

/** Teaches responses with this prototype to send ready text, and gives what turns it on for one. */
export function supportReadyHeaders(prototype: ServerResponse): (res: Response) => void {
  const store = (ServerResponse.prototype as unknown as { _storeHeader: StoreHeader })._storeHeader;
  const _storeHeader: StoreHeader = function (statusLine, others) {
    const ready = this.readyHeaders ?? '';
    const hasOrdinary = ready !== '' && others && !Array.isArray(others);
    store.call(this, statusLine + (hasOrdinary ? notOverridden(ready, others) : ready), others);
  };

  // `_storeHeader` is not documented, so a Node that does without it keeps to the ordinary way.
  const readyHeaders = headerLine('Probe', 'seen');
  const probe = Object.assign(sampleResponse(), { _storeHeader, readyHeaders }).writeHead(200);
  if (!String((probe as { _header?: unknown })._header).includes(readyHeaders))
    return () => undefined;
  Object.assign(prototype, { _storeHeader });
  return (res) => {
    res.readyHeaders = '';
  };
}

/** Node keeps ordinary headers by their names in lower case. One of those wins, as if set later. */
function notOverridden(lines: string, ordinary: object): string {
  if (Object.keys(ordinary).every((name) => NEVER_READY.has(name))) return lines;
  return lines.replace(/^([^:\r\n]+):.*\r\n/gm, (line, name: string) =>
    name.toLowerCase() in ordinary ? '' : line,
  );
}
