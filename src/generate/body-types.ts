import type { JsonSchema } from '../json.js';
import { choosesReply, kindOf } from '../model/content.js';
import type { Content, Operation, RequestBody, SuccessResponse } from '../model/operation.js';
import { objectOf } from '../model/schema/build.js';
import { objectType, RECEIVED_FILE, typeOf, type TypeOptions } from './schema-types.js';
import { literal } from './text.js';

const COOKIES: JsonSchema = { type: ['string', 'array'], items: { type: 'string' } };

export interface BodyTypes {
  /** The members that the body adds to the input type. */
  members: Record<string, string>;
  /** A union to intersect the input type with, if the body's type depends on its media type. */
  choice: string;
}

export function bodyTypes(
  { required, partial, content, isUpload }: RequestBody,
  options: TypeOptions,
): BodyTypes {
  // The file has its own `type`.
  if (isUpload && content[0] && kindOf(content[0]) === 'binary') {
    return { members: { body: RECEIVED_FILE }, choice: '' };
  }
  const isPresent =
    required ||
    (!partial &&
      content.length === 1 &&
      content[0]?.schema.default !== undefined &&
      kindOf(content[0]) === 'json');
  const byType = new Map<string, string[]>();
  for (const each of content) {
    const file = kindOf(each) === 'multipart' ? RECEIVED_FILE : undefined;
    const type = typeOf(each.schema, { ...options, file, defaultsApplied: !partial });
    byType.set(type, [...(byType.get(type) ?? []), literal(each.mediaType)]);
  }
  const orMissing = isPresent ? '' : ' | undefined';
  const [[type, mediaTypes] = ['never', []], ...others] = byType;
  if (others.length === 0) {
    const mediaType = content.length > 1 && { mediaType: mediaTypes.join(' | ') + orMissing };
    return { members: { body: type + orMissing, ...mediaType }, choice: '' };
  }
  const branches = [...byType].map(
    ([body, names]) => `{ mediaType: ${names.join(' | ')}; body: ${body} }`,
  );
  if (!isPresent) branches.push('{ mediaType?: undefined; body: undefined }');
  return { members: {}, choice: ` & (${unionLines(branches)}\n    )` };
}

/** The text after `output:`, including its leading space or line break. */
export function outputType(operation: Operation): string {
  const { responses, download } = operation;
  if (download) return ' Download';
  if (!choosesReply(operation)) {
    const content = responses[0]?.content[0];
    return ` ${content ? sentType(content, 4) : 'undefined'}`;
  }
  const replies = responses.flatMap((response) =>
    response.content.length === 0
      ? [replyType(response)]
      : response.content.map((each) => replyType(response, each)),
  );
  return unionLines(replies);
}

function replyType({ status, content: all, headers }: SuccessResponse, content?: Content): string {
  const named = Object.entries(headers ?? {});
  const required = named.filter(([, header]) => header.required).map(([name]) => name);
  const schemas = named.map(([name, { description, schema }]): [string, JsonSchema] => [
    name,
    { description, ...(/^set-cookie$/i.test(name) ? COOKIES : schema) },
  ]);
  const headersSchema = objectOf(Object.fromEntries(schemas), required);
  const headersType = typeOf(headersSchema, { namespace: 'types.', indent: 10 });
  const members = [
    `status: ${status}`,
    ...(content && all.length > 1 ? [`mediaType: ${literal(content.mediaType)}`] : []),
    ...(headers ? [`headers${required.length > 0 ? '' : '?'}: ${headersType}`] : []),
    ...(content ? [`body: ${sentType(content, 10)}`] : []),
  ];
  return objectType(members, 8, Infinity);
}

function sentType(content: Content, indent: number): string {
  const { type, enum: values } = content.schema;
  const isRaw = kindOf(content) !== 'json' && type === 'string' && !values;
  return isRaw ? 'RawBody' : typeOf(content.schema, { namespace: 'types.', indent });
}

function unionLines(branches: readonly string[]): string {
  return branches.map((branch) => `\n      | ${branch}`).join('');
}
