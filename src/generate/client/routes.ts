import { kindOf, type ContentKind } from '../../model/content.js';
import { identifier } from '../../model/names.js';
import {
  conditionOf,
  JSON_MEDIA_TYPE,
  variesBy,
  type Content,
  type Operation,
  type Parameter,
  type RequestBody,
  type SuccessResponse,
} from '../../model/operation.js';
import type { Service } from '../../model/service.js';
import { isEnveloped } from '../../model/standards/envelope.js';
import { sectionsOf } from '../sections.js';
import { DatePaths } from './dates.js';

const PREFERENCE: ContentKind[] = ['json', 'multipart', 'form', 'text', 'binary'];

/** Each operation's `Route`, as templates/client/src/route.ts defines it, by method name. */
export function routesView(service: Service): object {
  const dates = new DatePaths(service.schemas);
  const routes = service.operations.map((operation) => {
    const route = routeOf(operation, isEnveloped(operation, service), dates.of(operation));
    return [identifier(operation.id), route] as const;
  });
  return Object.fromEntries(routes);
}

function routeOf(operation: Operation, enveloped: boolean, dates: string[]): object {
  const { method, path, parameters, body, responses } = operation;
  const contents = body ? contentsOf(body) : [];
  const styles: Record<string, object> = {};
  const styled = parameters.filter((each) => !hasDefaultStyle(each));
  const commas = operation.implementation.kind === 'resource' && styled.length > 0;
  for (const [section, here] of sectionsOf(commas ? [] : styled)) {
    styles[section] = Object.fromEntries(
      here.map(({ name, style, explode }) => [name, { style, explode }]),
    );
  }
  const fields = contents.flatMap(({ encoding = {} }) => Object.entries(encoding));
  if (fields.length > 0) styles.form = Object.fromEntries(fields);
  const reads = responses.map((response) => {
    const formats = hasBody(operation, response)
      ? response.content.map((each) => formatOf(each, enveloped))
      : [];
    return [response.status, [...new Set(formats)]] as const;
  });
  const sends = contents[0]?.mediaType;
  return {
    method,
    path,
    styles: Object.keys(styles).length > 0 ? styles : undefined,
    commas: commas || undefined,
    pages: variesBy(operation, 'after') || undefined,
    dates: dates.length > 0 ? dates : undefined,
    sends: sends === JSON_MEDIA_TYPE ? undefined : sends,
    reads: {
      ...Object.fromEntries(reads),
      ...(conditionOf(operation) === 'If-None-Match' && { 304: [] }),
    },
  };
}

/** The body's media types in order of preference. The first is a call's default. */
export function contentsOf({ content }: RequestBody): Content[] {
  const rank = (each: Content): number => PREFERENCE.indexOf(kindOf(each));
  return content.toSorted((one, other) => rank(one) - rank(other));
}

/** A browser lets no script read the body of a redirect. */
export function hasBody({ method }: Operation, { status, content }: SuccessResponse): boolean {
  return content.length > 0 && method !== 'HEAD' && status < 300 && status !== 204;
}

export function isEventStream({ mediaType }: Content): boolean {
  return /^text\/event-stream/i.test(mediaType);
}

function formatOf(content: Content, enveloped: boolean): string {
  if (isEventStream(content)) return 'stream';
  const kind = kindOf(content);
  if (kind === 'json') return enveloped ? 'envelope' : 'json';
  return kind === 'text' ? 'text' : 'blob';
}

function hasDefaultStyle({ in: where, style, explode }: Parameter): boolean {
  const usual = where === 'query' || where === 'cookie' ? 'form' : 'simple';
  return (style ?? usual) === usual && (explode ?? usual === 'form') === (usual === 'form');
}
