import type { Request } from 'express';
import { serialize } from '../../schema/serialize.js';
import { isObject } from '../../schema/shape.js';
import { routingOf } from '../api.js';

/** A response as an operation's function returns it. */
export interface ReturnedReply {
  status: number;
  mediaType?: string;
  headers?: object;
  body?: unknown;
}

export interface Reply {
  status: number;
  headers: Record<string, string | string[]>;
  isJson: boolean;
  body: unknown;
}

/** Checks a reply's status and media type, and drops its undeclared headers and fields. */
export function replyTo(
  req: Request,
  { status, mediaType, headers = {}, body }: ReturnedReply,
): Reply {
  const endpoint = routingOf(req)?.match?.route;
  const declared = endpoint?.contract.replies?.find((each) => each.status === status);
  const content = declared?.content?.find(
    (each) => each.mediaType === (mediaType ?? each.mediaType),
  );
  if (!endpoint || !declared || (declared.content && !content)) {
    throw new Error(`The operation does not declare the response ${status} ${mediaType ?? ''}`);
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

/** In OpenAPI's `simple` style, except that each cookie needs its own header line. */
function headerValue(name: string, value: unknown): string | string[] {
  if (isObject(value)) return Object.entries(value).flat().join(',');
  if (!Array.isArray(value)) return String(value);
  return name.toLowerCase() === 'set-cookie' ? value.map(String) : value.join(',');
}

/** For a range such as `image/*`, the body decides the type. */
function contentType(declared: string, body: unknown): string {
  if (declared.includes('*') && body instanceof Blob && body.type) return body.type;
  const isText = typeof body === 'string' || declared.startsWith('text/');
  if (declared.includes('*'))
    return isText ? 'text/plain; charset=utf-8' : 'application/octet-stream';
  return isText ? `${declared}; charset=utf-8` : declared;
}
