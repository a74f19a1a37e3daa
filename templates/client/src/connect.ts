import createFetchClient, { type Middleware } from 'openapi-fetch';
import { bodyOf } from './body.js';
import { headersOf, pathOf, queryOf } from './parameters.js';
import { plainInput } from './plain.js';
import { outcomeOf, redirectOf } from './response.js';
import { unwrap, type Failure, type Success } from './result.js';
import type { Input, Route } from './route.js';

export interface ClientOptions {
  /** Where the service runs, without the API's prefix. In a browser, `''` is the page's origin. */
  baseUrl: string;
  /** A bearer token or an API key. A function is called before each request. */
  token?: string | (() => string | undefined | Promise<string | undefined>);
  headers?: Record<string, string>;
  /** `include` lets a browser send cookies to another origin. */
  credentials?: RequestInit['credentials'];
  fetch?: (request: Request) => Promise<Response>;
  /** As in openapi-fetch: `onRequest`, `onResponse` and `onError`. */
  middleware?: Middleware[];
}

/** What the service's standards mean for a client. */
export interface Protocol {
  requestIdHeader: string;
  /** Sessions use cookies, so a write needs the CSRF token. */
  csrf: boolean;
  /** The word before the token in the Authorization header. */
  scheme: string;
  /** Makes an `ApiError` of a body that is not an envelope. */
  readError?: (body: unknown, response: Response) => unknown;
}

type Call = (input?: Input) => Promise<Success | Failure>;
type CursorPage = { next: string | null };
type Fetched = { error?: unknown; response: Response };
type Send = (method: string, path: string, init: object) => Promise<Fetched>;

const CSRF_HEADER = 'X-CSRF-Token';

/** A function for each route. */
export function connect(
  routes: Record<string, Route>,
  protocol: Protocol,
  { token, middleware = [], ...options }: ClientOptions,
): Record<string, Call> {
  const client = createFetchClient(options);
  client.use(...(protocol.csrf ? [csrf()] : []), ...middleware);

  const call = async (route: Route, given: Input = {}): ReturnType<Call> => {
    const input = plainInput(route, given);
    const { body, type } = bodyOf(route, input);
    const bearer = input.token ?? (typeof token === 'function' ? await token() : token);
    const { error, response } = await (client.request as Send)(route.method, pathOf(route, input), {
      querySerializer: () => queryOf(route, input),
      headers: {
        Authorization: bearer ? `${protocol.scheme} ${bearer}` : undefined,
        'Content-Type': type,
        'Idempotency-Key': input.idempotencyKey,
        ...(input.ifMatch !== undefined && { 'If-Match': input.ifMatch }),
        ...(input.ifNoneMatch !== undefined && { 'If-None-Match': input.ifNoneMatch }),
        ...headersOf(route, input),
      },
      body,
      bodySerializer: () => body,
      // The body stays unread until its media type is known.
      parseAs: 'stream',
      redirect: redirectOf(route) ? 'manual' : 'follow',
      signal: input.signal,
    });
    const requestId = response.headers.get(protocol.requestIdHeader) ?? undefined;
    const errorBody = protocol.readError?.(error, response) ?? error;
    const etag = response.headers.get('ETag') ?? undefined;
    return { ...(await outcomeOf(route, response, errorBody)), requestId, etag, response };
  };
  const methodFor = (route: Route): Call => {
    const method: Call = (input) => call(route, input);
    const pages = (input?: Input): AsyncGenerator<unknown> => pagesOf(method, input);
    return route.pages ? Object.assign(method, { pages }) : method;
  };
  return Object.fromEntries(
    Object.entries(routes).map(([name, route]) => [name, methodFor(route)]),
  );
}

async function* pagesOf(list: Call, input: Input = {}): AsyncGenerator<unknown> {
  for (let after: unknown = input.query?.after ?? ''; after !== null;) {
    const page = (await unwrap(list({ ...input, query: { ...input.query, after } }))) as CursorPage;
    yield page;
    after = page.next;
  }
}

/** A page on another host cannot read the cookie, so it uses the token from the last response. */
function csrf(): Middleware {
  let latest: string | undefined;
  return {
    onRequest({ request }): void {
      const cookies = (globalThis as { document?: { cookie: string } }).document?.cookie ?? '';
      const token = /(?:^|; )csrf_token=([^;]+)/.exec(cookies)?.[1] ?? latest;
      if (token && request.method !== 'GET') request.headers.set(CSRF_HEADER, token);
    },
    onResponse({ response }): void {
      latest = response.headers.get(CSRF_HEADER) ?? latest;
    },
  };
}
