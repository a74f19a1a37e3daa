import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** A server on loopback for one test. `seen` has its requests, as in `GET /a`. */
export async function serve(listener: RequestListener): Promise<{ url: URL; seen: string[] }> {
  const seen: string[] = [];
  const server = createServer((req, res) => {
    seen.push(`${req.method} ${req.url}`);
    listener(req, res);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`), seen };
}

type Entry = [line: string, body?: unknown, headers?: Record<string, string>];

/** A HAR file of requests such as `POST /a`, recorded at a host that does not exist. */
export function har(...entries: Entry[]): string {
  const requests = entries.map(([line, body, headers = {}]) => ({
    method: line.split(' ')[0],
    url: `https://recorded.invalid${line.split(' ')[1]}`,
    headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
    postData: body && { mimeType: 'application/json', text: JSON.stringify(body) },
  }));
  return JSON.stringify({ log: { entries: requests.map((request) => ({ request })) } });
}
