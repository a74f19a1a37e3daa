import { once } from 'node:events';
import busboy from 'busboy';
import type { Shape } from '../../schema/shape.js';
import { malformed } from '../json-body.js';
import { textOf, type Sent } from './bodies.js';
import { formEntries } from './form.js';
import { checked, oneOrAll, shapeAt } from './text-values.js';

interface Part {
  name: string;
  type: string;
  filename?: string;
  /** Text if the part did not say that it is a file. */
  content: string | Buffer<ArrayBuffer>[];
}

/** Each part costs far more than its few bytes. */
const MAX_PARTS = 1000;
const REPLACEMENT = '\uFFFD';

/** The schema says which parts are files, whatever the parts say of themselves. */
export async function asMultipart(sent: Sent): Promise<unknown> {
  const fields = new Map<string, string[]>();
  const files = new Map<string, File[]>();
  const mayHoldReplacement = sent.bytes.includes(REPLACEMENT);
  for (const { name, type, filename = '', content } of await partsOf(sent)) {
    const isText = typeof content === 'string';
    // A browser sends this for a file input that was left empty.
    if (!isText && content.length === 0 && filename === '') continue;
    if (isText && !mayHoldReplacement && content.includes(REPLACEMENT)) {
      throw malformed('has a part that is neither valid text nor named as a file');
    }
    if (takesFile(shapeAt(sent.shape, name), !isText)) {
      add(files, name, new File(isText ? [content] : content, filename, { type }));
    } else add(fields, name, isText ? content : textOf(Buffer.concat(content)));
  }

  const entries = [...formEntries(fields, sent, false)];
  for (const [name, all] of files) {
    if (fields.has(name)) throw malformed('has a file and a text of the same name');
    entries.push([name, shapeAt(sent.shape, name)?.types.has('array') ? all : oneOrAll(all)]);
  }
  return checked(Object.fromEntries(entries));
}

function takesFile(shape: Shape | undefined, isSentAsFile: boolean): boolean {
  if (!shape || shape.types.size === 0) return isSentAsFile;
  const types = [...shape.types, ...shape.items.types].filter((type) => type !== 'array');
  if (types.length === 0) return isSentAsFile;
  return types.includes('bytes') && (isSentAsFile || types.length === 1);
}

async function partsOf({ bytes, type }: Sent): Promise<Part[]> {
  const parts: Part[] = [];
  try {
    const parser = busboy({
      headers: { 'content-type': type.toString() },
      defParamCharset: 'utf8',
      // The body as a whole has been held to its limit.
      limits: { fieldSize: Infinity, parts: MAX_PARTS + 1 },
    });
    parser.on('field', (name, content, { mimeType }) =>
      parts.push({ name, type: mimeType, content }),
    );
    parser.on('file', (name, stream, { mimeType, filename }) => {
      const content: Buffer<ArrayBuffer>[] = [];
      parts.push({ name, type: mimeType, filename, content });
      // The parser reports the same fault.
      stream
        .on('data', (chunk: Buffer<ArrayBuffer>) => content.push(chunk))
        .on('error', () => undefined);
    });
    // It can report a second fault after the first, which would end the process.
    const closed = once(
      parser.on('error', () => undefined),
      'close',
    );
    parser.end(bytes);
    await closed;
  } catch {
    throw malformed('is not valid multipart/form-data');
  }
  if (parts.length > MAX_PARTS) throw malformed(`has more than ${MAX_PARTS} parts`);
  // The parser gives no name for a part that has none, and no text for an unknown charset.
  if (parts.some(({ name, content }) => name === undefined || content === undefined)) {
    throw malformed('has a part with no name, or in an unknown charset');
  }
  return parts;
}

function add<Value>(map: Map<string, Value[]>, name: string, value: Value): void {
  map.set(name, [...(map.get(name) ?? []), value]);
}
