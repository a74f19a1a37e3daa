import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import express5, { type Express, type RequestHandler } from 'express';
import express4 from 'express4';
import { createSigner } from 'fast-jwt';
import { onTestFinished, vi } from 'vitest';
import { convertMiddleware } from '../../../../src/app/convert/middleware.js';
import { generateMiddleware } from '../../../../src/generate/app.js';
import { ALL_NAMES } from '../../../../src/inject/names.js';
import { buildModel } from '../../../../src/model/index.js';
import { parseSpecs } from '../../../../src/spec/index.js';
import { call, type CallOptions } from '../../../support/http.js';
import { Project } from '../../../support/project.js';
import { JWT_SECRET } from '../../../support/service.js';

export const EXPRESS_VERSIONS = [
  [4, express4 as typeof express5],
  [5, express5],
] as const;

/** `standards` are the entries of transformations.yaml; `rest` has its other keys and files. */
export function modelOf(standards: object[], target: 'service' | 'app', rest: object = {}) {
  const { files = {}, ...keys } = rest as { files?: Record<string, string> };
  const text = JSON.stringify({ version: '1.0', transformations: standards, ...keys });
  const all = new Map(Object.entries({ 'transformations.yaml': text, ...files }));
  const { specs, diagnostics } = parseSpecs(all);
  const model = buildModel(specs!, target);
  return { service: model.service, diagnostics: [...diagnostics, ...model.diagnostics] };
}

const ESM = {
  extension: '.js',
  importExtension: '.js',
  moduleStyle: 'esm',
  layout: { singleQuote: true, semi: true, useTabs: false, tabWidth: 2 },
} as const;

const bundles = new Map<string, Promise<string>>();

/** The middleware that a hand-written app gets for these standards, as one JavaScript file. */
export function bundleOf(standards: object[], rest?: object): Promise<string> {
  const key = JSON.stringify([standards, rest]);
  if (!bundles.has(key)) bundles.set(key, bundle(standards, rest));
  return bundles.get(key)!;
}

async function bundle(standards: object[], rest?: object): Promise<string> {
  const { service, diagnostics } = modelOf(standards, 'app', rest);
  const unexpected = diagnostics.filter(({ code }) => code !== 'auth/unchecked-claims');
  if (unexpected.length > 0) throw new Error(JSON.stringify(unexpected));
  const files = convertMiddleware(generateMiddleware(service).files, service, ESM, ALL_NAMES);
  const project = new Project(Object.fromEntries(files));
  const exports = ['index.js', 'middleware/outbound.js', 'env.js'].filter((file) =>
    files.has(file),
  );
  project.write('all.js', exports.map((file) => `export * from './${file}';`).join('\n'));
  // A folder of this name is loaded by Node itself rather than through vitest.
  const outfile = project.path('out/node_modules/standards.mjs');
  const entryPoints = [project.path('all.js')];
  await build({
    entryPoints,
    outfile,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
  });
  return outfile;
}

export interface Kit {
  /** A route that sends what `produce` returns, in the envelope. */
  json(produce?: (req: any, res: any) => unknown): RequestHandler;
  contextOf(req: unknown): any;
  outbound: any;
  envFor(req: unknown): any;
  express: typeof express5;
}

export interface AppOptions {
  variables?: Record<string, string>;
  express?: typeof express5;
  rest?: object;
  routes?: (app: Express, kit: Kit) => void;
}

/** Serves a hand-written app until the test ends. Without `routes`, each path returns its caller. */
export async function serveApp(standards: object[], options: AppOptions = {}) {
  const { variables, express = express5, routes = echoCaller } = options;
  const generated = await import(pathToFileURL(await bundleOf(standards, options.rest)).href);
  const app = express();
  const all = { LOG_LEVEL: 'silent', JWT_SECRET, REDIS_URL: '', ...variables };
  for (const [name, value] of Object.entries(all)) vi.stubEnv(name, value);
  try {
    generated.setupMiddleware(app);
    // The standards read their variables when the app attaches something.
    app.use((_req, _res, next) => next());
  } finally {
    vi.unstubAllEnvs();
  }
  const json: Kit['json'] =
    (produce = () => 'ok') =>
    async (req, res, next) => {
      try {
        const value = await produce(req, res);
        res.json(generated.envelope(res, value));
      } catch (error) {
        next(error);
      }
    };
  routes(app, { ...generated, json, express });
  generated.setupErrorHandler(app);

  const origin = await listen(app.listen(0, '127.0.0.1'));
  const send = (method: string, path: string, options?: CallOptions) =>
    call(origin, method, path, options);
  return {
    origin,
    send,
    get: (path = '/', options?: CallOptions) => send('GET', path, options),
    post: (path = '/', options?: CallOptions) => send('POST', path, options),
  };
}

function echoCaller(app: Express, { json, contextOf }: Kit): void {
  app.all(
    /.*/,
    json((req) => contextOf(req).caller ?? null),
  );
}

/** Returns the origin of a server that has been told to listen, and closes it after the test. */
export async function listen(server: import('node:http').Server): Promise<string> {
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export function inSeconds(seconds: number): number {
  return Math.floor(Date.now() / 1000) + seconds;
}

/** A token for `ann` that is good for an hour, unless `claims` say otherwise. */
export function tokenOf(claims: object = {}, signing: object = {}): string {
  const sign = createSigner({ key: JWT_SECRET, ...signing });
  return sign({ sub: 'ann', exp: inSeconds(3600), ...claims });
}

/** Moves the clock on for the rest of the test. Timers keep running in real time. */
export function skipAhead(milliseconds: number): void {
  vi.setSystemTime(Date.now() + milliseconds);
  onTestFinished(() => void vi.useRealTimers());
}

/** A promise that the test settles, to hold a handler at a known point. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
