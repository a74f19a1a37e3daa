import { randomUUID } from 'node:crypto';
import { createServer, STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Listen } from '../../engine/http/serve.js';
import { errorResponseFor, type ErrorCatalogue } from '../../engine/runtime/error-catalogue.js';
import type { Platform, ServerErrors } from '../../engine/runtime/platform.js';
import { formatErrorWith, type ErrorFormatOptions } from './format.js';

export interface ServerErrorOptions extends ErrorFormatOptions {
  catalogue: ErrorCatalogue;
  requestIdHeader: string;
}

/** The statuses that Node gives these errors. It gives any other a 400. */
const STATUS_BY_CODE: Readonly<Record<string, number>> = {
  ERR_HTTP_REQUEST_TIMEOUT: 408,
  HPE_CHUNK_EXTENSIONS_OVERFLOW: 413,
  HPE_HEADER_OVERFLOW: 431,
};

/** Gives the format to the errors that never reach Express, from the moment the port is open. */
export function withServerErrors(listen: Listen, options: ServerErrorOptions): Listen {
  return (platform) => {
    platform.serverErrors = serverErrors(options, platform);
    return listen(platform);
  };
}

function serverErrors(options: ServerErrorOptions, platform: Platform): ServerErrors {
  const formatError = formatErrorWith(options, platform);
  const responseFor = (status: number): { headers: Record<string, string>; text: string } => {
    const id = randomUUID();
    const error = errorResponseFor({ status }, options.catalogue).body;
    const { headers, body } = formatError(status, error, id);
    const text = JSON.stringify(body);
    const length = String(Buffer.byteLength(text));
    return {
      headers: { ...headers, [options.requestIdHeader]: id, 'Content-Length': length },
      text,
    };
  };
  const respond: ServerErrors['respond'] = (res, status) => {
    const { headers, text } = responseFor(status);
    res.writeHead(status, headers).end(text);
  };
  const close: ServerErrors['close'] = (socket, status, extra) => {
    const { headers, text } = responseFor(status);
    const lines = Object.entries({ ...headers, ...extra, Connection: 'close' }).map(
      ([name, value]) => `${name}: ${value}\r\n`,
    );
    const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n`;
    socket.end(head + text, () => socket.destroy());
  };

  return {
    respond,
    close,
    createServer: (settings, listener) =>
      // Node's own check of the Host header cannot be given a body.
      createServer({ ...settings, requireHostHeader: false }, (req, res) => {
        if (lacksHost(req)) respond(res.setHeader('Connection', 'close'), 400);
        else listener(req, res);
      })
        .on('checkExpectation', (_req, res) => respond(res, 417))
        .on('clientError', ({ code = '' }: NodeJS.ErrnoException, socket) => {
          if (canRespond(socket)) close(socket, STATUS_BY_CODE[code] ?? 400);
          else socket.destroy();
        }),
  };
}

function lacksHost({ httpVersion, headers }: IncomingMessage): boolean {
  return httpVersion === '1.1' && headers.host === undefined;
}

/** Like Node, writes nothing into a response that has begun. */
function canRespond(socket: Duplex & { _httpMessage?: ServerResponse | null }): boolean {
  return socket.writable && !socket._httpMessage?.headersSent;
}
