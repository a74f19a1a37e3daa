// `stdgen/standard/test`: runs one standard alone, on the code that an app would get.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadApp, type StandardOptions } from './app.js';

export type { StandardOptions };

/** An `Env`, with the values of the standard under test. */
export interface TestEnv {
  readonly [value: string]: unknown;
  outbound<Value>(
    name: string,
    work: (signal?: AbortSignal) => Promise<Value>,
    options?: { repeatable?: boolean },
  ): Promise<Value>;
  outboundHeaders(): Record<string, string>;
}

export interface TestRequest extends RequestInit {
  /** @default '/' */
  path?: string;
  /** Stands in for auth. */
  caller?: { id: string; scopes?: string[]; claims?: Record<string, unknown> };
  /** Stands in for an operation. It may throw, and what it returns is sent as JSON. */
  handler?: (env: TestEnv) => unknown;
}

export interface TestResponse {
  status: number;
  headers: Headers;
  text: string;
  /** The code of the error, if there was one. */
  code?: string;
  /** What the handler was given. Absent if the request did not reach it. */
  env?: TestEnv;
}

export interface RunningStandard {
  request(request?: TestRequest): Promise<TestResponse>;
  stop(): Promise<void>;
}

const EXCHANGE_HEADER = 'x-stdgen-test';

/**
 * Checks the standard in `folder` as a build would, and serves it on a free loopback port. Express
 * and the standard's packages must be installed.
 * @example
 * const standard = await startStandard(import.meta.dirname, { config: { header: 'X-Org' } });
 * const { status, code, env } = await standard.request({ headers: { 'X-Org': 'acme' } });
 * await standard.stop();
 */
export async function startStandard(
  folder: string | URL,
  options: StandardOptions = {},
): Promise<RunningStandard> {
  const root = folder instanceof URL ? fileURLToPath(folder) : path.resolve(folder);
  // Inside the folder, so that the standard finds its packages.
  const scratch = fs.mkdtempSync(path.join(root, '.stdgen-test-'));
  const remove = (): void => fs.rmSync(scratch, { recursive: true, force: true });
  try {
    const running = await serve(await loadApp(scratch, options));
    return { ...running, stop: () => running.stop().finally(remove) };
  } catch (error) {
    remove();
    throw error;
  }
}

async function serve(modules: Awaited<ReturnType<typeof loadApp>>): Promise<RunningStandard> {
  const { express, setupMiddleware, setupErrorHandler, contextOf, envFor } = modules;
  const exchanges = new Map<unknown, TestRequest & Pick<TestResponse, 'env'>>();
  const contexts = new Map<unknown, ReturnType<typeof contextOf>>();
  const idOf = (req: IncomingMessage): unknown => req.headers[EXCHANGE_HEADER];
  const app = express();
  app.use((req, _res, next) => {
    const { caller } = exchanges.get(idOf(req)) ?? {};
    contextOf(req).caller = caller && { scopes: [], claims: {}, ...caller };
    contexts.set(idOf(req), contextOf(req));
    next();
  });
  setupMiddleware(app);
  app.use((req, res, next) => {
    const exchange = exchanges.get(idOf(req)) ?? {};
    const env = (exchange.env = envFor(req) as TestEnv);
    Promise.resolve(exchange.handler?.(env)).then((body) => res.json(body ?? {}), next);
  });
  setupErrorHandler(app);
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    async request(request = {}) {
      const id = randomUUID();
      const sent = new Headers(request.headers);
      sent.set(EXCHANGE_HEADER, id);
      exchanges.set(id, { ...request });
      const init = { redirect: 'manual', ...request, headers: sent } as const;
      const response = await fetch(origin + (request.path ?? '/'), init);
      const { status, headers } = response;
      const text = await response.text();
      return {
        status,
        headers,
        text,
        code: contexts.get(id)?.errorCode,
        env: exchanges.get(id)?.env,
      };
    },
    async stop() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}
