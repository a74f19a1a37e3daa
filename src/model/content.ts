import { isRecord, type JsonSchema } from '../json.js';
import { isJson, type Content, type Operation } from './operation.js';

export type ContentKind = 'json' | 'form' | 'multipart' | 'text' | 'binary';

export const FORM_MEDIA_TYPE = 'application/x-www-form-urlencoded';
export const MULTIPART_MEDIA_TYPE = 'multipart/form-data';

/** How a body of this content is read or written. */
export function kindOf(content: Content): ContentKind {
  if (isBytes(content.schema)) return 'binary';
  if (isJson(content)) return 'json';
  if (content.schema.type === 'string') return 'text';
  if (content.mediaType === FORM_MEDIA_TYPE) return 'form';
  return content.mediaType === MULTIPART_MEDIA_TYPE ? 'multipart' : 'text';
}

/** A whole body, or a part of a multipart one, that is passed on as raw bytes. */
export function bytes(contentMediaType = 'application/octet-stream'): JsonSchema {
  return { type: 'string', format: 'binary', contentMediaType };
}

export function isBytes(schema: JsonSchema): boolean {
  return schema.format === 'binary' && schema.contentMediaType !== undefined;
}

/** Whether no value matches, as with a readOnly property in a request. */
export function isAbsent(schema: JsonSchema): boolean {
  return isRecord(schema.not) && Object.keys(schema.not).length === 0;
}

/** Whether the operation's function returns `{ status, headers, body }` instead of just a body. */
export function choosesReply({ responses, implementation, download }: Operation): boolean {
  if (download) return false;
  const hasChoice = responses.some(({ content, headers }) => content.length > 1 || headers);
  return implementation.kind === 'custom' && (responses.length > 1 || hasChoice);
}
