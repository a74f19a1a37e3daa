import type { JsonSchema } from '../../json.js';
import type { ContentSpec, MediaSpec } from '../../spec/openapi/types.js';
import { FORM_MEDIA_TYPE, MULTIPART_MEDIA_TYPE } from '../content.js';
import { isJson, JSON_MEDIA_TYPE, type Content, type FieldStyle } from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';
import { isStructured, typesAmong } from '../schema/parts.js';
import type { OpenApiContext } from './context.js';
import { fileOf } from './schemas/views.js';

const MEDIA_TYPE = /^[\w!#$&^.+*-]+\/[\w!#$&^.+*-]+$/;
const TEXTUAL = /^text\/|[/+](xml|yaml|x-yaml|x-ndjson|jsonl|javascript|graphql|jwt)$/;
const ANY = /^(\*|application)\/\*$/;

type Direction = 'request' | 'response';

interface Candidate {
  content: Content;
  /** Set if its schema describes a structure that the service cannot read or write. */
  unparsed?: Reporter;
}

/** The media types of a body, JSON first. */
export function contentOf(
  spec: ContentSpec | undefined,
  direction: Direction,
  where: Reporter,
  context: OpenApiContext,
): Content[] {
  const candidates = new Map<string, Candidate>();
  for (const [written, media] of Object.entries(spec ?? {})) {
    const at = where.at(written);
    const candidate = candidateOf(mediaTypeOf(written, at.key), media, direction, at, context);
    const { mediaType, schema } = candidate.content;
    const earlier = candidates.get(mediaType)?.content.schema;
    if (!earlier) candidates.set(mediaType, candidate);
    else if (JSON.stringify(earlier) !== JSON.stringify(schema)) {
      const message = `${mediaType} already has a schema here, so this one has no effect.`;
      at.key.report('openapi/ignored', message, 'Join the two with oneOf.');
    }
  }

  const all = [...candidates.values()];
  const hasBetter = all.some(({ unparsed }) => !unparsed);
  for (const { content, unparsed } of all) {
    const cause = `The service does not ${direction === 'request' ? 'parse' : 'write'} ${content.mediaType}`;
    const remedy = 'Give it "type: string" to have your function handle the text.';
    if (hasBetter) unparsed?.report('openapi/ignored', `${cause}, so it is left out.`, remedy);
    else {
      const message = `${cause}, so your function does, and the schema is not checked.`;
      unparsed?.report('openapi/unchecked', message, 'Use JSON, or give it "type: string".');
    }
  }
  return all
    .filter(({ unparsed }) => !unparsed || !hasBetter)
    .map(({ content }) => content)
    .sort((a, b) => Number(isJson(b)) - Number(isJson(a)));
}

function mediaTypeOf(written: string, where: Reporter): string {
  const essence = written.replace(/;.*/s, '').trim().toLowerCase();
  if (!MEDIA_TYPE.test(essence)) {
    const message = `${quoted(written)} is not a media type, so it is treated as */*.`;
    where.report('openapi/assumed', message, 'Write one such as application/json.');
    return '*/*';
  }
  if (/;\s*(?!charset="?utf-?8)[^\s;]/i.test(written)) {
    const message = `${written} is served as plain ${essence}.`;
    where.report('openapi/ignored', message, 'Leave the parameters of the media type out.');
  }
  return essence === 'application/*+json' ? JSON_MEDIA_TYPE : essence;
}

function candidateOf(
  mediaType: string,
  media: MediaSpec,
  direction: Direction,
  where: Reporter,
  { library, views }: OpenApiContext,
): Candidate {
  const schema = library.plain(media.schema, where.at('schema'));
  const parts = library.possible(schema);
  const types = typesAmong(parts);
  const binary = library.certain(schema).find(({ format }) => format === 'binary');
  const as = (type: string, made: JsonSchema): Candidate => ({
    content: { mediaType: type, schema: made },
  });
  if (binary) return as(mediaType, fileOf(binary, mediaType));

  // Several frameworks write */* for "JSON, as usual".
  const isData = ANY.test(mediaType) && types.some((type) => type !== 'string');
  if (isJson({ mediaType }) || isData) {
    return as(isData ? JSON_MEDIA_TYPE : mediaType, views.of(schema, direction, where));
  }
  const isForm = mediaType === FORM_MEDIA_TYPE || mediaType === MULTIPART_MEDIA_TYPE;
  if (direction === 'request' && isForm && (types.length === 0 || types.includes('object'))) {
    const view = views.of(schema, mediaType === FORM_MEDIA_TYPE ? 'request' : 'multipart', where);
    return { content: { mediaType, schema: view, encoding: encodingOf(media, where) } };
  }

  const isText = TEXTUAL.test(mediaType);
  const raw = as(mediaType, isText ? { type: 'string' } : fileOf({}, mediaType));
  if (isStructured(parts)) return { ...raw, unparsed: where.key };
  const isScalar = types.length > 0 && (isText || ANY.test(mediaType));
  if (!isScalar) return raw;
  return as(mediaType, views.of(schema, direction, where));
}

function encodingOf({ encoding = {} }: MediaSpec, where: Reporter): Content['encoding'] {
  const entries = Object.entries(encoding).flatMap(([name, stated]): [string, FieldStyle][] => {
    const { style, explode, contentType, headers } = stated;
    const isJsonPart = isJson({ mediaType: contentType ?? '' });
    const isAnyPart = /^(text\/plain|application\/octet-stream|\*\/\*|$)/.test(contentType ?? '');
    if (headers || !(isJsonPart || isAnyPart)) {
      const message = 'The media type and the headers of a part are not checked.';
      const remedy = "Check the file's type in the operation.";
      where.at('encoding', name).key.report('openapi/unchecked', message, remedy);
    }
    if (style === undefined && explode === undefined) {
      return isJsonPart ? [[name, { style: 'json' }]] : [];
    }
    const isForm = (style ?? 'form') === 'form';
    return [[name, { style: style ?? 'form', explode: explode ?? isForm }]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
