import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import busboy from 'busboy';
import type { Request } from 'express';
import { hasBody } from '../../pipeline/requests.js';
import { reject } from '../../resources/input-checks.js';
import { ServiceError } from '../../runtime/service-error.js';
import type { Schema } from '../../schema/schema.js';
import type { Shape } from '../../schema/shape.js';
import type { BodyReader } from '../contract.js';
import { bodyLimit, malformed } from '../json-body.js';
import { textOf, unsupported } from '../media/bodies.js';
import { formValue, MAX_PARTS, type FormPart } from '../media/multipart.js';
import { fieldName } from '../problems.js';
import { isAllowedType } from './file-types.js';
import { bodyChunks } from './request-chunks.js';
import { limited, Spool, tooLarge, type FileRules } from './spool.js';

interface FileField extends FileRules {
  /** 1 unless the field is a list. */
  maxFiles: number;
}

const NOT_A_FORM = 'is not valid multipart/form-data';

/** Reads a multipart body, whose files go to disk as they arrive. */
export function fileForm(options: { schema: Schema; files: [string, FileField][] }): BodyReader {
  const { schema } = options;
  const rules = new Map(options.files);
  return async (req, shapes) => {
    if (!hasBody(req)) return undefined;
    if (!req.is('multipart/form-data')) throw unsupported();
    const shape = shapes.of(schema);
    const parts = await new FormReader(req, shape, rules).parts();
    return { schema, value: formValue(parts, { shape, encoding: {} }) };
  };
}

class FormReader {
  readonly #parts: Promise<FormPart | undefined>[] = [];
  readonly #counts = new Map<string, number>();
  /** All that is not a file shares the limit on other bodies, since it is kept in memory. */
  #textBytesLeft: number;

  constructor(
    private readonly req: Request,
    private readonly shape: Shape,
    private readonly rules: ReadonlyMap<string, FileField>,
  ) {
    this.#textBytesLeft = bodyLimit(req);
  }

  async parts(): Promise<FormPart[]> {
    const { req } = this;
    const chunks = bodyChunks(req, this.#maxBytes());
    const parser = parserFor(req);
    let failure: unknown;
    const read = (
      name: string | undefined,
      part: (name: string) => Promise<FormPart | undefined>,
    ): void => {
      if (failure) return;
      const reading = Promise.resolve().then(() => {
        if (this.#parts.length > MAX_PARTS) throw malformed(`has more than ${MAX_PARTS} parts`);
        if (name === undefined) throw malformed('has a part with no name');
        return part(name);
      });
      this.#parts.push(reading);
      reading.catch((error: unknown) => {
        // Once the parser has failed, a part only repeats its error.
        if (!parser.errored) parser.destroy((failure = error as Error));
      });
    };
    parser.on('field', (name, text) => read(name, async () => this.#text(name, text)));
    parser.on('file', (name, stream, info) => {
      // The parser emits the same error.
      stream.on('error', () => undefined);
      read(name, () => this.#file(name, stream, info));
    });
    try {
      await pipeline(chunks, parser);
    } catch (error) {
      const cause = failure ?? error;
      throw failure || cause instanceof ServiceError ? cause : malformed(NOT_A_FORM);
    }
    return (await Promise.all(this.#parts)).filter((part) => part !== undefined);
  }

  #maxBytes(): number {
    const limit = bodyLimit(this.req);
    const each = [...this.rules.values()].map(
      ({ maxBytes = limit, maxFiles }) => maxBytes * maxFiles,
    );
    return each.reduce((sum, bytes) => sum + bytes, limit);
  }

  /** busboy leaves `text` undefined if its charset is unknown. */
  #text(name: string, text: string | undefined): FormPart {
    if (text === undefined) throw malformed('has a part in an unknown charset');
    if (this.rules.has(name)) reject('body', [name], 'must be a file', 'wrong_type');
    if ((this.#textBytesLeft -= Buffer.byteLength(text)) < 0) throw tooLarge();
    return [name, text];
  }

  async #file(
    name: string,
    stream: Readable,
    info: busboy.FileInfo,
  ): Promise<FormPart | undefined> {
    const { filename = '', mimeType } = info;
    if (!this.shape.properties.has(name)) {
      reject('body', [fieldName([name])], 'is not a known field', 'unknown_field');
    }
    const rules = this.rules.get(name);
    if (!rules) return this.#text(name, textOf(await buffer(limited(stream, this.#textBytesLeft))));
    const { types, maxBytes = bodyLimit(this.req), maxFiles } = rules;
    const admit = (): void => {
      if (!isAllowedType(mimeType, types)) throw unsupported();
      const count = (this.#counts.get(name) ?? 0) + 1;
      this.#counts.set(name, count);
      if (count > maxFiles) reject('body', [name], `has more files than ${maxFiles}`, 'too_many');
    };

    if (filename !== '') admit();
    const file = await Spool.of(this.req).add(limited(stream, maxBytes), filename, mimeType);
    // A browser sends no name and no bytes for a file input that was left empty.
    if (filename === '' && file.size === 0) return undefined;
    if (filename === '') admit();
    return [name, file];
  }
}

function parserFor(req: Request): busboy.Busboy {
  try {
    // One byte more than fits, so that a text that was cut off is found to be too large.
    const limits = { fieldSize: bodyLimit(req) + 1 };
    const parser = busboy({ headers: req.headers, defParamCharset: 'utf8', limits });
    // The parser can emit a second error, which would crash the process without a listener.
    return parser.on('error', () => undefined);
  } catch {
    throw malformed(NOT_A_FORM);
  }
}
