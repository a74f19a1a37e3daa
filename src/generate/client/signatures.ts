import { MERGE_PATCH, mergePatchSchemaOf } from '../../model/api/row-changes.js';
import { kindOf } from '../../model/content.js';
import type { Content, Operation, Parameter, RequestBody } from '../../model/operation.js';
import { objectType, typeOf, type TypeOptions } from '../schema-types.js';
import { sectionSchema, sectionsOf } from '../sections.js';
import { literal } from '../text.js';
import { contentsOf, hasBody, isEventStream } from './routes.js';

const TYPES: TypeOptions = { namespace: 'types.', indent: 6 };

/** The type of a method's one parameter, and whether it may be left out. */
export function inputOf({ parameters, body }: Operation): { type: string; optional: boolean } {
  const members = sectionsOf(parameters).map(([section, here]) => {
    // Headers that the operation does not declare are allowed too.
    const more = section === 'headers' ? ' & AnyHeaders' : '';
    const type = typeOf(sectionSchema(here, isRequired), TYPES) + more;
    return `${section}${here.some(isRequired) ? '' : '?'}: ${type}`;
  });
  const bodies = body ? bodiesOf(body) : [];
  if (bodies.length === 1) members.push(...bodies.flat());
  const parts = ['CallOptions'];
  if (members.length > 0) parts.push(objectType(members, 4, Infinity));
  if (bodies.length > 1) {
    parts.push(`(${bodies.map((each) => objectType(each, 4, Infinity)).join(' | ')})`);
  }
  return { type: parts.join(' & '), optional: !body?.required && !parameters.some(isRequired) };
}

/** The input of a separate overload, so that `InputOf` stays the type of the plain call. */
export function mergePatchInputOf(operation: Operation): string | undefined {
  const schema = mergePatchSchemaOf(operation);
  if (!schema) return undefined;
  const body = { required: true, content: [{ mediaType: MERGE_PATCH, schema }] };
  return `${inputOf({ ...operation, body }).type} & { contentType: ${literal(MERGE_PATCH)} }`;
}

function isRequired({ in: where, required, schema }: Parameter): boolean {
  // A browser sends its own cookies, and lets no script set them.
  return where === 'path' || (required && where !== 'cookie' && schema.default === undefined);
}

/** The `body` and `contentType` members for each of the body's media types. */
function bodiesOf(body: RequestBody): string[][] {
  return contentsOf(body).map((content, index, all) => {
    const member = `body${body.required ? '' : '?'}: ${sentType(content)}`;
    const isRange = content.mediaType.includes('*');
    if (all.length === 1 && !isRange) return [member];
    const type = isRange ? '`${string}/${string}`' : literal(content.mediaType);
    return [member, `contentType${index === 0 ? '?' : ''}: ${type}`];
  });
}

function sentType(content: Content): string {
  const kind = kindOf(content);
  if (kind === 'binary') return 'Blob | ArrayBuffer | Uint8Array';
  return kind === 'text' ? 'string' : typeOf(content.schema, TYPES);
}

export function successOf(operation: Operation): string {
  return operation.responses
    .map((response) => {
      const types = hasBody(operation, response)
        ? response.content.map(receivedType)
        : ['undefined'];
      return `Success<${response.status}, ${[...new Set(types)].join(' | ')}>`;
    })
    .join(' | ');
}

function receivedType(content: Content): string {
  if (isEventStream(content)) return 'ReadableStream<Uint8Array>';
  const kind = kindOf(content);
  if (kind === 'json') return typeOf(content.schema, { ...TYPES, indent: 2 });
  return kind === 'text' ? 'string' : 'Blob';
}
