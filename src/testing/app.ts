import fs from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Express } from 'express';
import { convertMiddleware } from '../app/convert/middleware.js';
import type { Dialect } from '../app/dialect.js';
import { StdgenError } from '../diagnostics/diagnostic.js';
import { renderText } from '../diagnostics/render.js';
import { generateMiddleware } from '../generate/app.js';
import type { Service } from '../model/service.js';
import { loadService, type Loaded } from '../pipeline/load.js';
import type { TransformationSpec } from '../spec/types.js';
import { standards } from '../standards/registry.js';

export interface StandardOptions {
  /** As in transformations.yaml. Variables are read from `process.env`. */
  config?: Record<string, unknown>;
}

interface AppModules {
  express: () => Express;
  setupMiddleware(app: Express): void;
  setupErrorHandler(app: Express): void;
  contextOf(req: IncomingMessage): { caller?: object; errorCode?: string };
  envFor(req: IncomingMessage): object;
}

const MODULES = ['index', 'env'];
const EXPORTS = ['setupMiddleware', 'setupErrorHandler'];
const DIALECT: Dialect = {
  extension: '.mjs',
  importExtension: '.mjs',
  moduleStyle: 'esm',
  layout: { singleQuote: true, semi: true, useTabs: false, tabWidth: 2 },
};

/** Generates and imports an app's standards in `scratch`, a folder inside the standard's own. */
export async function loadApp(scratch: string, { config }: StandardOptions): Promise<AppModules> {
  const service = serviceFor(scratch, config);
  const { files } = generateMiddleware(service);
  for (const [file, text] of convertMiddleware(files, service, DIALECT, EXPORTS)) {
    const target = path.join(scratch, file);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(target, text);
  }
  const urls = MODULES.map((name) => pathToFileURL(path.join(scratch, name + DIALECT.extension)));
  const modules: unknown[] = await Promise.all(urls.map(({ href }) => import(href)));
  const express: unknown = createRequire(path.join(scratch, '_'))('express');
  return Object.assign({ express }, ...modules) as AppModules;
}

function serviceFor(scratch: string, config: StandardOptions['config']): Service {
  const load = (transformations: TransformationSpec[]): Loaded => {
    const text = JSON.stringify({ standards: ['..'], transformations }, null, 2);
    fs.writeFileSync(path.join(scratch, 'transformations.yaml'), text);
    return loadService(path.dirname(scratch), path.basename(scratch), 'app');
  };
  try {
    const own = load([]).specs.standards.filter(({ locate }) => locate);
    // The built-in ones that add to `Env` come along, so that it has `fetch`.
    const builtIn = standards
      .filter(({ values = [] }) => values.length > 0)
      .map(({ id }) => ({ id }));
    return load([...builtIn, ...own.map(({ id }) => ({ id, config }))]).service;
  } catch (error) {
    // A test runner shows only the message, which must then have the positions.
    if (error instanceof StdgenError)
      error.message = error.diagnostics.map((each) => renderText(each)).join('\n');
    throw error;
  }
}
