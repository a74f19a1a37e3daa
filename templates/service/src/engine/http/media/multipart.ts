import { once } from 'node:events';
import busboy from 'busboy';
import type { Shape } from '../../schema/shape.js';
import { malformed } from '../json-body.js';
import { textOf, type UnparsedBody } from './bodies.js';
import { formEntries, type FormShape } from './form.js';
import { checked, oneOrAll, shapeAt } from './text-values.js';

interface Part {
  name: string;
  type: string;
  filename?: string;
  /** A string unless the part was sent as a file. */
  content: string | Buffer<ArrayBuffer>[];
}

export type FormPart = [name: string, value: string | File];

/** A part costs far more to process than its size suggests, so the size limit is not enough. */
export const MAX_PARTS = 1000;
const REPLACEMENT = '\uFFFD';

/** The schema decides which parts are files, regardless of how they were sent. */
export async function asMultipart(body: UnparsedBody): Promise<unknown> {
  const parts: FormPart[] = [];
  const hasLiteralReplacement = body.bytes.includes(REPLACEMENT);
  for (const { name, type, filename = '', content } of await partsOf(body)) {
    const isText = typeof content === 'string';
    // A browser sends this for a file input that was left empty.
    if (!isText && content.length === 0 && filename === '') continue;
    if (isText && !hasLiteralReplacement && content.includes(REPLACEMENT)) {
      throw malformed('has a part that is neither valid text nor named as a file');
    }
    if (takesFile(shapeAt(body.shape, name), !isText)) {
      parts.push([name, new File(isText ? [content] : content, filename, { type })]);
    } else parts.push([name, isText ? content : textOf(Buffer.concat(content))]);
  }
  return formValue(parts, body);
}

/** The body that these parts make up, with each text converted to its field's type. */
export function formValue(parts: readonly FormPart[], body: FormShape): unknown {
  const fields = new Map<string, string[]>();
  const files = new Map<string, File[]>();
  for (const [name, value] of parts) {
    if (typeof value === 'string') add(fields, name, value);
    else add(files, name, value);
  }
  const entries = [...formEntries(fields, body, false)];
  for (const [name, all] of files) {
    if (fields.has(name)) throw malformed('has a file and a text of the same name');
    entries.push([name, shapeAt(body.shape, name)?.types.has('array') ? all : oneOrAll(all)]);
  }
  return checked(Object.fromEntries(entries));
}

function takesFile(shape: Shape | undefined, isSentAsFile: boolean): boolean {
  if (!shape || shape.types.size === 0) return isSentAsFile;
  const types = [...shape.types, ...shape.items.types].filter((type) => type !== 'array');
  if (types.length === 0) return isSentAsFile;
  return types.includes('bytes') && (isSentAsFile || types.length === 1);
}

async function partsOf({ bytes, type }: UnparsedBody): Promise<Part[]> {
  const parts: Part[] = [];
  try {
    const parser = busboy({
      headers: { 'content-type': type.toString() },
      defParamCharset: 'utf8',
      // The size of the whole body has been checked already.
      limits: { fieldSize: Infinity, parts: MAX_PARTS + 1 },
    });
    parser.on('field', (name, content, { mimeType: type }) => parts.push({ name, type, content }));
    parser.on('file', (name, stream, { mimeType, filename }) => {
      const content: Buffer<ArrayBuffer>[] = [];
      parts.push({ name, type: mimeType, filename, content });
      // The parser emits the same error.
      stream.on('error', () => undefined);
      stream.on('data', (chunk: Buffer<ArrayBuffer>) => content.push(chunk));
    });
    // The parser can emit a second error, which would crash the process without a listener.
    parser.on('error', () => undefined);
    const closed = once(parser, 'close');
    parser.end(bytes);
    await closed;
  } catch {
    throw malformed('is not valid multipart/form-data');
  }
  if (parts.length > MAX_PARTS) throw malformed(`has more than ${MAX_PARTS} parts`);
  // busboy leaves `name` undefined if it is missing, and `content` if the charset is unknown.
  if (parts.some(({ name, content }) => name === undefined || content === undefined)) {
    throw malformed('has a part with no name, or in an unknown charset');
  }
  return parts;
}

function add<Value>(map: Map<string, Value[]>, name: string, value: Value): void {
  map.set(name, [...(map.get(name) ?? []), value]);
}
