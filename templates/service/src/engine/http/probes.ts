import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Express } from 'express';
import { layersOf, type Layer } from './layers.js';

export type Probe = '/livez' | '/readyz';

const PROBE = /^\/(livez|readyz)(?=\/?(\?|$))/;
const HEALTH_CHECK_TIMEOUT_MS = 2000;

export function probeOf({ method, url = '' }: IncomingMessage): Probe | undefined {
  return method === 'GET' || method === 'HEAD' ? (PROBE.exec(url)?.[0] as Probe) : undefined;
}

export function sendStatus(res: ServerResponse, status: string): void {
  res.setHeader('Content-Type', 'application/json').setHeader('Cache-Control', 'no-store');
  res.writeHead(status === 'ok' ? 200 : 503).end(JSON.stringify({ status }));
}

/** Whether a health check passes in time. */
export function passes(check: () => Promise<unknown>): Promise<boolean> {
  const passed = check().then(() => true);
  const timedOut = sleep(HEALTH_CHECK_TIMEOUT_MS, false, { ref: false });
  return Promise.race([passed, timedOut]).catch(() => false);
}

/** Whether the user has a route at exactly this path, as opposed to one that matches every path. */
export function hasRouteAt(app: Express, path: Probe): boolean {
  const handles = (layer: Layer): boolean => {
    if (!layer.match(path)) return false;
    const { methods = { get: true } } = layer.route ?? {};
    if (!layer.match('/no-such-path')) return Boolean(methods.get || methods._all);
    return layer.handle.stack?.some(handles) ?? false;
  };
  return layersOf(app).some(handles);
}
