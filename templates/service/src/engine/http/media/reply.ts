import type { Request } from 'express';
import { serialize } from '../../schema/serialize.js';
import { isObject } from '../../schema/shape.js';
import { routingOf } from '../api.js';

/** An answer as an operation's function gives it. */
export interface Chosen {
  status: number;
  mediaType?: string;
  headers?: object;
  body?: unknown;
}

/** An answer as it goes out. */
export interface Reply {
  status: number;
  headers: Record<string, string | string[]>;
  isJson: boolean;
  body: unknown;
}

/** Holds an answer to its contract: a declared status and media type, declared headers and fields. */
export function replyTo(req: Request, { status, mediaType, headers = {}, body }: Chosen): Reply {
  const endpoint = routingOf(req)?.match?.route;
  const declared = endpoint?.contract.replies?.find((each) => each.status === status);
  const content = declared?.content?.find(
    (each) => each.mediaType === (mediaType ?? each.mediaType),
  );
  if (!endpoint || !declared || (declared.content && !content)) {
    throw new Error(`The operation does not declare the answer ${status} ${mediaType ?? ''}`);
  }

  const sent = Object.entries(headers)
    .filter(([name, value]) => value != null && declared.headers?.includes(name))
    .map(([name, value]) => [name, headerValue(name, value)] as const);
  const type = content && { 'Content-Type': contentType(content.mediaType, body) };
  const shape = content?.schema && endpoint.allShapes.of(content.schema);
  return {
    status,
    headers: { ...Object.fromEntries(sent), ...type },
    isJson: shape !== undefined,
    body: shape ? serialize(body, shape) : content && body,
  };
}

/** In the `simple` style. Cookies alone cannot share a line. */
function headerValue(name: string, value: unknown): string | string[] {
  if (isObject(value)) return Object.entries(value).flat().join(',');
  if (!Array.isArray(value)) return String(value);
  return name.toLowerCase() === 'set-cookie' ? value.map(String) : value.join(',');
}

/** A range such as `image/*` leaves the type to the body. */
function contentType(declared: string, body: unknown): string {
  if (declared.includes('*') && body instanceof Blob && body.type) return body.type;
  const isText = typeof body === 'string' || declared.startsWith('text/');
  if (declared.includes('*'))
    return isText ? 'text/plain; charset=utf-8' : 'application/octet-stream';
  return isText ? `${declared}; charset=utf-8` : declared;
}
