import { readFile } from 'node:fs/promises';
import { Router, type Express } from 'express';
import { forwardedPrefix } from '../runtime/forwarded-prefix.js';
import type { Platform } from '../runtime/platform.js';
import { contextOf } from '../runtime/request-context.js';
import { registerDocsPages } from './docs-pages.js';
import { passes } from './probes.js';
import { unnamed } from './visible-routes.js';

const OPENAPI_FILE = new URL('../../../openapi.json', import.meta.url);
/** A lookahead, so it strips nothing from the URL. Other requests skip these routes in one step. */
const OWN_PATHS = /^(?=\/(?:health|openapi\.json|docs|redoc))/i;

/** `/health`, `/openapi.json` and the docs pages, whose readers expect no envelope. */
export function registerSystemRoutes(app: Express, platform: Platform): void {
  const router = Router();
  app.use(unnamed(OWN_PATHS), router);

  router.get('/health', async (req, res) => {
    contextOf(req).isWrapped = false;
    const parts = await Promise.all(
      [...platform.healthChecks].map(
        async ([name, check]) => [name, (await passes(check)) ? 'healthy' : 'unhealthy'] as const,
      ),
    );
    const healthy = parts.every(([, state]) => state === 'healthy');
    res.status(healthy ? 200 : 503).set('Cache-Control', 'no-store');
    res.json({ api: 'healthy', ...Object.fromEntries(parts) });
  });

  let document: Buffer | undefined;
  const readDocument = async (): Promise<Buffer> => (document ??= await readFile(OPENAPI_FILE));
  router.get('/openapi.json', async (req, res) => {
    contextOf(req).isWrapped = false;
    const [bytes, prefix] = [await readDocument(), forwardedPrefix(req)];
    res.type('json').vary('X-Forwarded-Prefix');
    res.send(prefix ? servedAt(prefix, bytes) : bytes);
  });

  let title: string | undefined;
  registerDocsPages(router, async () => (title ??= titleOf(await readDocument())));
}

function servedAt(url: string, document: Buffer): string {
  return JSON.stringify({ ...(JSON.parse(document.toString()) as object), servers: [{ url }] });
}

function titleOf(document: Buffer): string {
  return (JSON.parse(document.toString()) as { info: { title: string } }).info.title;
}
