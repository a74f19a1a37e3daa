import type { JsonSchema } from '../json.js';
import { mediaTypesOf } from '../model/api/files.js';
import { isBytes, kindOf } from '../model/content.js';
import type { Content, Operation, RequestBody } from '../model/operation.js';
import { Imported } from '../standards/standard.js';
import type { Imports } from './imports.js';
import type { RuntimeSchemas } from './runtime-schema.js';
import { call, Code } from './text.js';

/** A function of `engine/http/`, which is copied only if a contract uses it. */
type Helper = readonly [file: string, name: string];

const PARSERS = {
  form: ['media/form', 'asForm'],
  multipart: ['media/multipart', 'asMultipart'],
  text: ['media/bodies', 'asText'],
  binary: ['media/bodies', 'asBytes'],
} as const;

/** Writes how each operation's body is read. */
export class BodyContracts {
  constructor(
    private readonly schemas: RuntimeSchemas,
    private readonly imports: Imports,
  ) {}

  of({ body, rawBody }: Operation): object | undefined {
    if (!body) return undefined;
    const { required, isUpload, content } = body;
    if (rawBody === 'alone') {
      return { required, bytes: 'buffered', read: this.#use(['media/bodies', 'readBytes']) };
    }
    return isUpload
      ? { required, bytes: 'streamed', read: this.#upload(content) }
      : this.#parsed(body);
  }

  #parsed({ required, partial, content }: RequestBody): object {
    const rules = { required, partial: partial || undefined };
    const media = content.map((each) => {
      const kind = kindOf(each);
      const parse = kind === 'json' ? undefined : this.#use(PARSERS[kind]);
      return { ...each, parse, schema: this.schemas.of(each.schema) };
    });
    const [first, second] = media;
    if (!second && !first?.parse) return { ...rules, schema: first?.schema };
    return { ...rules, read: this.#call(['media/bodies', 'bodyIn'], { media }) };
  }

  #upload(content: readonly Content[]): Code {
    const { schema: stated = {} } = content[0] ?? {};
    const schema = this.schemas.of(stated);
    if (isBytes(stated)) {
      const rules = {
        types: content.map(({ mediaType }) => mediaType),
        maxBytes: stated.maxLength,
      };
      return this.#call(['files/whole-file', 'wholeFile'], { ...rules, schema });
    }
    const files = Object.entries(stated.properties ?? {}).flatMap(([name, field]) => {
      const file = (field.items ?? field) as JsonSchema;
      const rules = { types: mediaTypesOf(file), maxBytes: file.maxLength };
      return isBytes(file) ? [[name, { ...rules, maxFiles: field.maxItems ?? 1 }]] : [];
    });
    return this.#call(['files/file-form', 'fileForm'], { files, schema });
  }

  #call(helper: Helper, options: object): Code {
    return new Code(call(this.#use(helper).name, [options], 6, 12));
  }

  #use([file, name]: Helper): Imported {
    return this.imports.add(new Imported(name, `engine/http/${file}.ts`));
  }
}
