import { kindOf, type ContentKind } from '../../model/content.js';
import { JSON_MEDIA_TYPE } from '../../model/operation.js';
import type {
  Content,
  Operation,
  Parameter,
  RequestBody,
  SuccessResponse,
} from '../../model/operation.js';

export const SECTIONS = { path: 'params', query: 'query', header: 'headers', cookie: 'cookies' };

const PREFERENCE: ContentKind[] = ['json', 'multipart', 'form', 'text', 'binary'];

/** A `Route` of the client's runtime. */
export function routeOf(operation: Operation, enveloped: boolean): object {
  const { method, path, parameters, body, responses } = operation;
  const contents = body ? contentsOf(body) : [];
  const styles = [
    ...Object.entries(SECTIONS).map(([where, section]) => {
      const here = parameters.filter((each) => each.in === where && !hasDefaultStyle(each));
      return [
        section,
        here.map(({ name, style, explode }) => [name, { style, explode }] as const),
      ] as const;
    }),
    ['form', contents.flatMap(({ encoding = {} }) => Object.entries(encoding))] as const,
  ]
    .filter(([, entries]) => entries.length > 0)
    .map(([section, entries]) => [section, Object.fromEntries(entries)] as const);
  const reads = responses.map((response) => {
    const readings = hasBody(operation, response)
      ? response.content.map((each) => readingOf(each, enveloped))
      : [];
    return [response.status, [...new Set(readings)]] as const;
  });
  const sends = contents[0]?.mediaType;
  return {
    method,
    path,
    styles: styles.length > 0 ? Object.fromEntries(styles) : undefined,
    sends: sends === JSON_MEDIA_TYPE ? undefined : sends,
    reads: Object.fromEntries(reads),
  };
}

/** The first is what a call sends unless it names another. */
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

function readingOf(content: Content, enveloped: boolean): string {
  if (isEventStream(content)) return 'stream';
  const kind = kindOf(content);
  if (kind === 'json') return enveloped ? 'envelope' : 'json';
  return kind === 'text' ? 'text' : 'blob';
}

function hasDefaultStyle({ in: where, style, explode }: Parameter): boolean {
  const usual = where === 'query' || where === 'cookie' ? 'form' : 'simple';
  return (style ?? usual) === usual && (explode ?? usual === 'form') === (usual === 'form');
}
