import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';

export interface Upload {
  url: string;
  headers: http.IncomingHttpHeaders;
  body: Buffer;
}

/** Stands in for a collector or for Sentry: keeps what it is sent, and responds with `status`. */
export async function mockIngest(status = 200) {
  const uploads: Upload[] = [];
  const server = http.createServer(async (req, res) => {
    const { url = '', headers } = req;
    const bytes = await buffer(req);
    const body = headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes;
    uploads.push({ url, headers, body });
    res.writeHead(status).end(/json/.test(headers['content-type'] ?? '') ? '{}' : '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { host, uploads, close: () => server.close().closeAllConnections() };
}

/** The spans of OTLP uploads in JSON, each with its attributes as an object. */
export function otlpSpans(uploads: Upload[]): any[] {
  return uploads
    .filter(({ url }) => url === '/v1/traces')
    .flatMap(({ body }) => JSON.parse(body.toString()).resourceSpans)
    .flatMap(({ scopeSpans }) => scopeSpans)
    .flatMap(({ spans }) => spans)
    .map((span) => ({
      ...span,
      attributes: Object.fromEntries(
        span.attributes.map(({ key, value }: any) => [key, Object.values(value)[0]]),
      ),
    }));
}

/** The items of one type in Sentry's envelopes, which have a line for the type and one for the item. */
export function sentryItems(uploads: Upload[], type: string): any[] {
  return uploads
    .filter(({ url }) => url.includes('/envelope/'))
    .flatMap(({ body }) => {
      const [, ...lines] = body.toString().trim().split('\n');
      const items = lines.map((line) => JSON.parse(line));
      return items.filter((_item, index) => index % 2 === 1 && items[index - 1].type === type);
    });
}
