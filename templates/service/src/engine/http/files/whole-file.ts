import { hasBody } from '../../pipeline/requests.js';
import type { Schema } from '../../schema/schema.js';
import type { BodyReader } from '../contract.js';
import { bodyLimit } from '../json-body.js';
import { unsupported } from '../media/bodies.js';
import { isAllowedType } from './file-types.js';
import { bodyChunks } from './request-chunks.js';
import { Spool, type FileRules } from './spool.js';

/** Reads a body that is one file. */
export function wholeFile({ schema, types, maxBytes }: FileRules & { schema: Schema }): BodyReader {
  return async (req) => {
    const stated = req.headers['content-type'];
    // An empty file counts as a body if the request has a Content-Type.
    if (!stated && !hasBody(req)) return undefined;
    const type = stated ?? 'application/octet-stream';
    if (!isAllowedType(type, types)) throw unsupported();
    const chunks = bodyChunks(req, maxBytes ?? bodyLimit(req));
    return { schema, value: await Spool.of(req).add(chunks, '', type) };
  };
}
