import type { ResponseSpec } from '../../spec/openapi/types.js';
import { COMMON_ERRORS } from '../api/resource-operations.js';
import { noContent, type Parameter, type SuccessResponse } from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';
import { contentOf } from './content.js';
import type { OpenApiContext } from './context.js';
import { HEADER_NAME, valueOf } from './parameters.js';
import type { Route } from './routes.js';

const SUCCESS = /^[23](\d\d|XX)$/i;
const FAILURE = /^([45](\d\d|XX)|default)$/i;
const BODILESS = [204, 205, 304];
/** The service derives these from the body. */
const OWN_HEADERS = /^(content-(type|length)|transfer-encoding|connection|__proto__)$/i;
/** The built-in errors that a function may return if the document declares their status. */
const ON_REQUEST = [
  'request/malformed',
  'auth/invalid_credentials',
  'request/too_large',
  'request/unsupported_media_type',
  'rate_limit/exceeded',
  'service/timeout',
];

/** The successful responses: 2xx and 3xx, or `default` if there is no 2xx. */
export function responsesOf(route: Route, context: OpenApiContext): SuccessResponse[] {
  const { responses = {} } = route.spec;
  const where = route.where.at('responses');
  const found = new Map<number, SuccessResponse>();
  for (const [key, spec] of Object.entries(responses)) {
    const status = statusOf(key, Object.keys(responses));
    if (status !== undefined && !found.has(status)) {
      if (key === 'default') {
        const message = 'No successful response is declared, so default is treated as 200.';
        where.at(key).key.report('openapi/assumed', message, 'Give it its status.');
      }
      found.set(status, responseOf(status, spec, route, where.at(key), context));
    } else if (!FAILURE.test(key)) {
      const message = `An operation cannot respond with ${quoted(key)} here, so this response is left out.`;
      where.at(key).key.report('openapi/ignored', message, 'Use a status from 200 to 599.');
    }
  }
  if (found.size > 0) return [...found.values()].sort((a, b) => a.status - b.status);
  const message = 'No successful response is declared, so the operation responds with 204.';
  where.key.report('openapi/assumed', message, 'Declare one.');
  return [noContent()];
}

function statusOf(key: string, keys: readonly string[]): number | undefined {
  if (key === 'default') return keys.some((each) => /^(2|30[^4])/.test(each)) ? undefined : 200;
  if (!SUCCESS.test(key)) return undefined;
  return Number(key.replace(/^3XX/i, '302').replace(/XX/i, '00'));
}

function responseOf(
  status: number,
  spec: ResponseSpec,
  { method }: Route,
  where: Reporter,
  context: OpenApiContext,
): SuccessResponse {
  const isBodiless = BODILESS.includes(status) || method === 'HEAD';
  const hasSchema = Object.values(spec.content ?? {}).some(({ schema }) => schema);
  if (BODILESS.includes(status) && hasSchema) {
    const message = `A ${status} has no body, so this content is left out.`;
    where.at('content').key.report('openapi/ignored', message, 'Use 200, or remove the content.');
  }
  const headers = Object.entries(spec.headers ?? {}).flatMap(([name, header]) => {
    const at = where.at('headers', name);
    if (!HEADER_NAME.test(name) || OWN_HEADERS.test(name)) {
      const message = `An operation cannot set the header ${quoted(name)}.`;
      at.key.report('openapi/ignored', message, 'Remove it, or rename it.');
      return [];
    }
    const { plain } = valueOf(header, at, context);
    const schema = context.views.of(plain, 'response', at);
    return [
      [name, { description: header.description, required: header.required, schema }] as const,
    ];
  });
  const isRedirect = status > 300 && status !== 304;
  if (isRedirect && !headers.some(([name]) => name.toLowerCase() === 'location')) {
    headers.push([
      'Location',
      { description: undefined, required: true, schema: { type: 'string' } },
    ]);
  }
  return {
    status,
    description: spec.description || noContent(status).description,
    content: isBodiless ? [] : contentOf(spec.content, 'response', where.at('content'), context),
    headers: headers.length > 0 ? Object.fromEntries(headers) : undefined,
  };
}

/** If a response has several media types, the function gets the caller's preferred one. */
export function acceptParameter(responses: readonly SuccessResponse[]): Parameter[] {
  const offered = responses
    .filter(({ content }) => content.length > 1)
    .flatMap(({ content }) => content.map(({ mediaType }) => mediaType));
  const [first, ...others] = new Set(offered);
  if (first === undefined) return [];
  const description = 'The media type that the caller prefers, of those on offer.';
  const schema = { enum: [first, ...others], default: first };
  return [{ name: 'Accept', in: 'header', required: false, description, schema }];
}

/** The errors of the catalogue whose status the operation declares. */
export function errorsFor({ spec, where }: Route, context: OpenApiContext): string[] {
  const { errors, ownErrors } = context;
  const keys = Object.keys(spec.responses ?? {});
  const codes = keys
    .filter((key) => FAILURE.test(key) && statusOf(key, keys) === undefined)
    .flatMap((key) => {
      const pattern = new RegExp(key === 'default' ? '' : `^${key.replace(/X/gi, '.')}$`);
      const matching = errors.filter(({ status }) => pattern.test(String(status)));
      const at = where.at('responses', key);
      if (matching.length === 0) {
        const message = `No error has the status ${key}, so no operation can respond with it.`;
        const remedy = `Add a variant with "http_status: ${key}" to effects.yaml.`;
        at.key.report('openapi/error-response', message, remedy);
      }
      const content = Object.values(spec.responses?.[key]?.content ?? {});
      if (!context.hasOwnErrorFormat && content.some(({ schema }) => schema)) {
        const message = "Errors have the service's one format, not the schema that is given here.";
        const remedy =
          "Give error_handler a format of your own, or put what callers need in an error's payload.";
        at.at('content').key.report('openapi/error-response', message, remedy);
      }
      const isExact = /^\d+$/.test(key);
      return matching
        .map(({ code }) => code)
        .filter((code) => ownErrors.includes(code) || (isExact && ON_REQUEST.includes(code)));
    });
  return [...new Set([...codes, ...COMMON_ERRORS])];
}
