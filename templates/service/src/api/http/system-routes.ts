import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Express } from 'express';
import type { Platform } from '../../runtime/platform.js';

const OPENAPI_FILE = new URL('../../../openapi.json', import.meta.url);
const HEALTH_CHECK_TIMEOUT_MS = 2000;

/** `/health` and `/openapi.json`, whose readers expect no envelope. */
export function registerSystemRoutes(app: Express, platform: Platform): void {
  app.get('/health', async (_req, res) => {
    const parts = await Promise.all(
      [...platform.healthChecks].map(
        async ([name, check]) => [name, await stateOf(check)] as const,
      ),
    );
    const healthy = parts.every(([, state]) => state === 'healthy');
    res.status(healthy ? 200 : 503).set('Cache-Control', 'no-store');
    res.json({ api: 'healthy', ...Object.fromEntries(parts) });
  });

  let document: Buffer | undefined;
  app.get('/openapi.json', async (_req, res) => {
    document ??= await readFile(OPENAPI_FILE);
    res.type('json').send(document);
  });
}

function stateOf(check: () => Promise<unknown>): Promise<'healthy' | 'unhealthy'> {
  return Promise.race([
    check().then(
      () => 'healthy' as const,
      () => 'unhealthy' as const,
    ),
    sleep(HEALTH_CHECK_TIMEOUT_MS, 'unhealthy' as const, { ref: false }),
  ]);
}
