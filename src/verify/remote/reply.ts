import type { IncomingMessage } from 'node:http';
import { isRecord, type Mapping } from '../../json.js';
import type { ProbeResponse } from '../../standards/lab.js';
import { losslessEncoding } from '../../workspace/text.js';

export interface Reply extends ProbeResponse {
  /** The cookies that it sets. */
  cookies: Record<string, string>;
}

export function replyOf(response: IncomingMessage, bytes: Buffer): Reply {
  const { statusCode: status = 0, headersDistinct } = response;
  const headers = Object.fromEntries(
    Object.entries(headersDistinct).map(([name, values]) => [name, values?.join(', ')]),
  );
  const text = bytes.toString(losslessEncoding(bytes));
  const body = headers['content-type']?.includes('json') ? parsed(text) : undefined;
  const cookies = cookiesIn(headersDistinct['set-cookie'] ?? []);
  const error = status >= 400 ? errorIn(headers, body) : undefined;
  return { status, headers, cookies, text, body, error };
}

/** Each text starts with `name=value`. */
export function cookiesIn(texts: string[]): Record<string, string> {
  const pairs = texts.flatMap((text) => {
    const [, name, value = ''] = /^\s*([^=;]+)=([^;]*)/.exec(text) ?? [];
    return name ? [[name, value] as const] : [];
  });
  return Object.fromEntries(pairs);
}

export function isEnvelope(body: unknown): body is Mapping & { meta: Mapping } {
  const hasKeys = isRecord(body) && ['success', 'data', 'error'].every((key) => key in body);
  return hasKeys && isRecord(body.meta) && body.meta.request_id !== undefined;
}

export function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Undefined for a body that is in none of the standard formats. */
function errorIn(headers: Reply['headers'], body: unknown): Reply['error'] {
  const code = headers['x-error-code'];
  if (code) return { code: decoded(code) };
  if (isEnvelope(body)) return isRecord(body.error) ? body.error : undefined;
  const isProblem = headers['content-type']?.startsWith('application/problem+json');
  if (!isProblem || !isRecord(body) || body.request_id === undefined) return undefined;
  return { code: body.code, message: body.detail, details: body.errors };
}

function decoded(text: string): string {
  try {
    return decodeURI(text);
  } catch {
    return text;
  }
}
