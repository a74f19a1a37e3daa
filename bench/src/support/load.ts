// On two cores a general HTTP client would be the bottleneck, so this one only writes prepared
// bytes and reads a status and a length.
import net from 'node:net';
import { createSigner } from 'fast-jwt';
import { JWT_SECRET } from '../peers/duties.js';

const CONNECTIONS = 50;
const STALL_LIMIT_MS = 30_000;

export interface LoadResult {
  perSecond: number;
  p99Ms: number;
}

const sign = createSigner({ key: JWT_SECRET, expiresIn: '6h' });

export function request(
  method: string,
  path: string,
  caller: string,
  json?: object,
  claims?: object,
): Buffer {
  const body = json ? JSON.stringify(json) : '';
  const bodyHeaders = json
    ? `Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}\r\n`
    : '';
  const head = `${method} ${path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${sign({ sub: caller, ...claims })}\r\n`;
  return Buffer.from(`${head}${bodyHeaders}\r\n${body}`);
}

/** Sends `requests` round and round, one at a time on each connection. Rejects on any non-2xx. */
export async function load(
  port: number,
  requests: readonly Buffer[],
  seconds: number,
  connections = CONNECTIONS,
): Promise<LoadResult> {
  const latencies: number[] = [];
  const began = performance.now();
  const deadline = began + seconds * 1000;
  let sent = 0;
  const next = (): Buffer | undefined =>
    performance.now() < deadline ? requests[sent++ % requests.length] : undefined;

  await Promise.all(Array.from({ length: connections }, () => converse(port, next, latencies)));
  const elapsed = (performance.now() - began) / 1000;
  const sorted = Float64Array.from(latencies).sort();
  return {
    perSecond: sorted.length / elapsed,
    p99Ms: sorted[Math.floor(sorted.length * 0.99)] ?? NaN,
  };
}

function converse(
  port: number,
  next: () => Buffer | undefined,
  latencies: number[],
): Promise<void> {
  return new Promise((resolve, reject) => {
    let received = '';
    let sentAt = 0;
    const send = (): void => {
      const bytes = next();
      sentAt = performance.now();
      if (bytes) return void socket.write(bytes);
      socket.end();
      resolve();
    };
    const read = (length: number, buffer: Uint8Array): boolean => {
      received += (buffer as Buffer).toString('latin1', 0, length);
      if (!isWhole(received)) return true;
      if (!received.startsWith('HTTP/1.1 2')) socket.destroy(new Error(`Not a 2xx:\n${received}`));
      latencies.push(performance.now() - sentAt);
      received = '';
      if (!socket.destroyed) send();
      return true;
    };
    const onread = { buffer: Buffer.allocUnsafe(65_536), callback: read };
    const socket = net.connect({ port, host: '127.0.0.1', noDelay: true, onread }, send);
    socket.setTimeout(STALL_LIMIT_MS, () => socket.destroy(new Error('The server stalled')));
    socket.on('error', reject).on('close', () => reject(new Error('The server hung up')));
  });
}

function isWhole(response: string): boolean {
  const bodyAt = response.indexOf('\r\n\r\n') + 4;
  const length = /content-length: (\d+)/i.exec(response)?.[1];
  if (bodyAt < 4) return false;
  return length === undefined
    ? response.endsWith('0\r\n\r\n')
    : response.length >= bodyAt + Number(length);
}
