// Fastify with parts as lean as the generated service's: one buffered log line, helmet's headers
// worked out once, a token cache of the same size, a counter in a map, and no plugin in between.
import { randomUUID } from 'node:crypto';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { createVerifier } from 'fast-jwt';
import Fastify from 'fastify';
import helmet from 'helmet';
import { LRUCache } from 'lru-cache';
import { destination, pino, stdTimeFunctions } from 'pino';
import { collectDefaultMetrics, Histogram } from 'prom-client';
import * as duties from './duties.js';

declare module 'fastify' {
  interface FastifyRequest {
    caller: string;
  }
}

const logger = pino(
  { base: null, timestamp: stdTimeFunctions.epochTime },
  destination({ sync: false, minLength: 4096 }),
);
collectDefaultMetrics();
const durations = new Histogram(duties.DURATIONS);
const verify = createVerifier({
  key: duties.JWT_SECRET,
  algorithms: ['HS256'],
  requiredClaims: ['exp'],
});
const verified = new LRUCache<string, { sub: string; exp: number }>({ max: 4096 });
const windows = new Map<string, { count: number; resetAt: number }>();

const sample = new ServerResponse(new IncomingMessage(new Socket()));
helmet({ contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } })(
  sample.req,
  sample,
  () => undefined,
);
const securityHeaders = { ...sample.getHeaders() };

function callerOf(authorization = ''): string | undefined {
  const token = authorization.slice('Bearer '.length);
  try {
    const known = verified.get(token);
    if (known) return known.exp * 1000 > Date.now() ? known.sub : undefined;
    const claims = verify(token);
    verified.set(token, claims);
    return claims.sub;
  } catch {
    return undefined;
  }
}

const app = Fastify({ requestIdHeader: 'x-request-id', genReqId: () => randomUUID() });
app.decorateRequest('caller', '');

app.addHook('onRequest', (request, reply, done) => {
  reply.header('x-request-id', request.id).headers(securityHeaders);
  const caller = callerOf(request.headers.authorization);
  if (!caller) return void reply.code(401).send();
  request.caller = caller;

  const now = Date.now();
  let window = windows.get(caller);
  if (!window || window.resetAt <= now)
    windows.set(caller, (window = { count: 0, resetAt: now + 60_000 }));
  const left = duties.RATE_LIMIT - ++window.count;
  const seconds = Math.ceil((window.resetAt - now) / 1000);
  reply.header('ratelimit', `"${duties.RATE_LIMIT}-in-60s-by-user";r=${left};t=${seconds}`);
  reply.header('ratelimit-limit', `${duties.RATE_LIMIT}`);
  reply.header('ratelimit-remaining', `${left}`);
  reply.header('ratelimit-reset', `${seconds}`);
  if (left < 0) return void reply.code(429).send();
  done();
});

app.addHook(
  'onResponse',
  ({ method, url, id, caller, routeOptions }, { statusCode: status, elapsedTime }, done) => {
    durations.observe({ method, route: routeOptions.url ?? '', status }, elapsedTime / 1000);
    const duration = Math.round(elapsedTime * 100) / 100;
    logger.info(
      { method, path: url.split('?', 1)[0], status, duration_ms: duration, request_id: id, caller },
      'request',
    );
    done();
  },
);

const text = { type: 'string' };
const responseSchema = {
  type: 'object',
  properties: {
    success: { type: 'boolean' },
    data: {
      type: 'object',
      properties: { sku: text, quantity: { type: 'integer' }, total: { type: 'number' } },
    },
    error: { type: 'null' },
    meta: { type: 'object', properties: { request_id: text, timestamp: text } },
  },
};
app.get<{ Params: { sku: string }; Querystring: { quantity: number } }>(
  duties.ROUTE,
  {
    schema: {
      params: duties.PARAMS_SCHEMA,
      querystring: duties.QUERY_SCHEMA,
      response: { 200: responseSchema },
    },
  },
  async ({ params, query, id }) => duties.envelope(duties.quote(params.sku, query.quantity), id),
);
await app.listen({ port: duties.PORT, host: duties.HOST });
