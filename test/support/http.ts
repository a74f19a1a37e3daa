import { once } from 'node:events';
import net from 'node:net';

export interface TestResponse {
  status: number;
  headers: Headers;
  text: string;
  /** The parsed body, if it is JSON. */
  body: any;
  data: any;
  code: string | undefined;
}

export interface CallOptions {
  token?: string;
  headers?: Record<string, string>;
  json?: unknown;
  /** Sent as it is, in place of `json`. */
  body?: RequestInit['body'];
}

export async function call(
  origin: string,
  method: string,
  path: string,
  { token, headers, json, body }: CallOptions = {},
): Promise<TestResponse> {
  const response = await fetch(origin + path, {
    method,
    redirect: 'manual',
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(json !== undefined && { 'content-type': 'application/json' }),
      ...headers,
    },
    body: json === undefined ? body : JSON.stringify(json),
  });
  const text = await response.text();
  const isJson = text !== '' && /json/.test(response.headers.get('content-type') ?? '');
  const parsed = isJson ? JSON.parse(text) : undefined;
  return {
    status: response.status,
    headers: response.headers,
    text,
    body: parsed,
    data: parsed?.data,
    code: parsed?.error?.code,
  };
}

export async function freePort(): Promise<number> {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as net.AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
