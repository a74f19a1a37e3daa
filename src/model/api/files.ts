// Files in api.yaml: a whole body or output, or fields of a multipart body.
import { defined, isRecord, type JsonSchema } from '../../json.js';
import type { FileSpec } from '../../spec/types.js';
import { bytes } from '../content.js';
import type { Content } from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';
import type { Field } from '../service.js';

const MEDIA_TYPE = /^(\*\/\*|[\w!#$&^.+-]+\/(\*|[\w!#$&^.+-]+))$/;
const DEFAULT_MAX_FILES = 10;
/** The default of validation's max_body_bytes, which is the limit of a file that states none. */
const USUAL_MAX_BYTES = 2 ** 20;
/** Node keeps the size of a file's Blob in 32 bits. */
const MAX_FILE_BYTES = 2 ** 32 - 1;

export function isFileSpec(spec: unknown): spec is FileSpec {
  return isRecord(spec) && spec.format === 'binary';
}

/** The media types that a file's schema allows. */
export function mediaTypesOf({ contentMediaType = '*/*' }: JsonSchema | FileSpec): string[] {
  const types = String(contentMediaType).split(',');
  return [...new Set(types.map((type) => type.trim().toLowerCase()))];
}

/** One entry for each media type of a file that is the whole body. */
export function fileContents(spec: FileSpec, where: Reporter): Content[] {
  const schema = fileSchema(spec, where);
  return mediaTypesOf(spec).map((mediaType) => ({
    mediaType,
    schema: { ...schema, contentMediaType: mediaType },
  }));
}

/** The fields, with each file or list of files marked as bytes. Undefined if there is none. */
export function withFiles(fields: readonly Field[], where: Reporter): Field[] | undefined {
  const marked = fields.map((field): Field => {
    const { name, schema } = field;
    if (isFileSpec(schema)) return { ...field, schema: fileSchema(schema, where.at(name)) };
    if (!isFileSpec(schema.items)) return field;
    const items = fileSchema(schema.items, where.at(name, 'items'));
    const maxItems = Math.max(schema.minItems ?? 0, DEFAULT_MAX_FILES);
    return { ...field, schema: { maxItems, ...schema, type: 'array', items } };
  });
  return marked.some((field, index) => field !== fields[index]) ? marked : undefined;
}

function fileSchema(spec: FileSpec, where: Reporter): JsonSchema {
  const { description, minLength, maxLength } = spec;
  const invalid = (key: string, message: string, remedy: string): void =>
    where.at(key).report('field/invalid-schema', message, remedy);
  const types = mediaTypesOf(spec);
  const wrong = types.find((type) => !MEDIA_TYPE.test(type));
  if (wrong !== undefined) {
    const remedy =
      'Write one such as application/pdf, a range such as image/*, or several by commas.';
    invalid('contentMediaType', `${quoted(wrong)} is not a media type.`, remedy);
  }
  if ((maxLength ?? 0) > MAX_FILE_BYTES) {
    invalid('maxLength', `A file has at most ${MAX_FILE_BYTES} bytes.`, 'Lower it.');
  }
  if (minLength !== undefined && minLength > (maxLength ?? USUAL_MAX_BYTES)) {
    invalid(
      'minLength',
      'No file could be this long and within its limit.',
      'Give it a larger maxLength.',
    );
  }
  if ((spec.type ?? 'string') !== 'string') {
    invalid('type', 'format: binary makes this a file.', 'Write type: string, or leave type out.');
  }
  return defined({ ...bytes(types.join(', ')), description, minLength, maxLength });
}
