import { MIMEType, promisify } from 'node:util';
import express, { type Request, type Response } from 'express';
import { hasBody } from '../../pipeline/requests.js';
import { ServiceError } from '../../runtime/service-error.js';
import type { Schema } from '../../schema/schema.js';
import type { Shape } from '../../schema/shape.js';
import type { BodyReader, Style } from '../contract.js';
import { bodyLimit, jsonBody, malformed, sourceOf } from '../json-body.js';
import { scalar } from '../parameters.js';

export interface UnparsedBody {
  bytes: Buffer<ArrayBuffer>;
  type: MIMEType;
  shape: Shape;
  encoding: Readonly<Record<string, Style>>;
}

export interface Media {
  /** It may be a range, such as `image/*`. */
  mediaType: string;
  schema: Schema;
  encoding?: UnparsedBody['encoding'];
  /** Unset for JSON. */
  parse?: (sent: UnparsedBody) => unknown;
}

const JSON_TYPE = /^application\/(.+\+)?json$/;

/** Reads a body of one of these media types, and rejects any other. */
export function bodyIn({ media }: { media: readonly Media[] }): BodyReader {
  return async (req, shapes) => {
    const type = typeOf(req);
    const found = type && mediaFor(type, media);
    if (!found) {
      if (hasBody(req)) throw unsupported();
      return undefined;
    }
    const { mediaType, schema, encoding = {}, parse } = found;
    // An empty file or form counts as a body if the request has a Content-Type.
    if (!hasBody(req) && (!parse || !req.headers['content-type'])) return undefined;
    if (parse) await readBytes(req);
    else await promisify(jsonBody({ maxBytes: bodyLimit(req) }))(req, req.res as Response);
    if (!parse) return { mediaType, schema, value: req.body as unknown };
    const value = await parse({ bytes: bytesOf(req), type, shape: shapes.of(schema), encoding });
    return { mediaType, schema, value };
  };
}

/** Reads a body of any media type into `req.body`. */
export async function readBytes(req: Request): Promise<undefined> {
  await promisify(express.raw({ limit: bodyLimit(req), type: () => true }))(
    req,
    req.res as Response,
  );
}

export function asBytes({ bytes, type }: UnparsedBody): Blob {
  return new Blob([bytes], { type: type.toString() });
}

export function asText({ bytes, type, shape }: UnparsedBody): unknown {
  return scalar(textOf(bytes, type.params.get('charset') ?? undefined), shape);
}

export function textOf(bytes: Uint8Array, charset = 'utf-8'): string {
  try {
    return new TextDecoder(charset, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (error) {
    if (error instanceof RangeError) throw unsupported();
    throw malformed('is not valid text in its charset');
  }
}

function typeOf({ headers }: Request): MIMEType | undefined {
  try {
    return new MIMEType(headers['content-type'] ?? 'application/octet-stream');
  } catch {
    return undefined;
  }
}

function mediaFor({ essence, type }: MIMEType, media: readonly Media[]): Media | undefined {
  const named = (name: string): Media | undefined => media.find((each) => each.mediaType === name);
  const json = media.filter(({ parse }) => !parse);
  const onlyJson = json.length === 1 && JSON_TYPE.test(essence) ? json[0] : undefined;
  return named(essence) ?? onlyJson ?? named(`${type}/*`) ?? named('*/*');
}

function bytesOf(req: Request): UnparsedBody['bytes'] {
  const bytes: unknown = sourceOf(req) ?? (hasBody(req) ? req.body : Buffer.alloc(0));
  if (Buffer.isBuffer(bytes)) return bytes as UnparsedBody['bytes'];
  throw new Error("Another parser has read this operation's body; mount it on its own routes only");
}

export function unsupported(): ServiceError {
  return new ServiceError({ code: 'request/unsupported_media_type' });
}
