import type { Request, Response } from 'express';
import { collectDefaultMetrics, Counter, Gauge, Histogram, register, Registry } from 'prom-client';
import { finalStatus } from '../engine/pipeline/outcome.js';
import { routeTemplate } from '../engine/pipeline/route-template.js';
import { coversRequest, pathOf, type Scope } from '../engine/pipeline/scope.js';
import type { Middleware } from '../engine/runtime/chain.js';
import { contextOf } from '../engine/runtime/request-context.js';

export interface MetricsOptions {
  /** Where Prometheus reads the figures. */
  path: string;
  /** @default every request */
  scope?: Scope;
}

const PROBE = /^(\/(?:health|livez|readyz))\/?$/i;
const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
/** A mount path's parameters can look like fixed text, and each label value stays in memory. */
const MAX_HAND_WRITTEN_ROUTES = 1000;

/** Measures requests by route template, and serves the figures to Prometheus. */
export function metrics({ path, scope }: MetricsOptions): Middleware {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  let running = 0;
  const { durations, errors } = httpMetrics(registry, () => running);
  const covers = coversRequest(scope);
  const routeOf = boundedRoutes();

  return (req, res, next) => {
    if (isScrape(req, path)) return serve(registry, res);
    if (!covers(req)) return next();
    const started = performance.now();
    running += 1;
    res.on('close', () => {
      running -= 1;
      const status = finalStatus(res);
      const labels = { method: req.method, route: routeOf(req, status), status };
      durations.observe(labels, (performance.now() - started) / 1000);
      const code = contextOf(req).errorCode;
      if (code) errors.inc({ code, route: labels.route });
    });
    next();
  };
}

function httpMetrics(
  registry: Registry,
  running: () => number,
): { durations: Histogram; errors: Counter } {
  const registers = [registry];
  const labelNames = ['method', 'route', 'status'];
  const durations = new Histogram({
    name: 'http_request_duration_seconds',
    help: 'Time from the arrival of a request to the end of its answer.',
    buckets: BUCKETS,
    labelNames,
    registers,
  });
  // The histogram counts already, so this costs a request nothing.
  new Counter({
    name: 'http_requests_total',
    help: 'Requests that have ended.',
    labelNames,
    registers,
    async collect() {
      const { values } = await durations.get();
      this.reset();
      for (const { metricName, labels, value } of values) {
        if (metricName?.endsWith('_count')) this.inc(labels, value);
      }
    },
  });
  new Gauge({
    name: 'http_requests_in_flight',
    help: 'Requests that are being answered.',
    registers,
    collect() {
      this.set(running());
    },
  });
  const errors = new Counter({
    name: 'http_errors_total',
    help: 'Error answers, by catalogue code.',
    labelNames: ['code', 'route'],
    registers,
  });
  return { durations, errors };
}

function boundedRoutes(): (req: Request, status: number) => string {
  const known = new Set<string>();
  return (req, status) => {
    const route = routeTemplate(req) ?? probeOf(req, status) ?? 'unmatched';
    if (contextOf(req).operation || known.has(route)) return route;
    if (known.size >= MAX_HAND_WRITTEN_ROUTES) return 'other';
    known.add(route);
    return route;
  };
}

/** The alert rules exclude probes by this label, so it is set even if no route responded. */
function probeOf(req: Request, status: number): string | undefined {
  return status === 404 ? undefined : PROBE.exec(pathOf(req))?.[1]?.toLowerCase();
}

function isScrape(req: Request, path: string): boolean {
  if (!req.url.startsWith(path) || (req.method !== 'GET' && req.method !== 'HEAD')) return false;
  return [path, `${path}/`].includes(pathOf(req));
}

/** The service's own code adds metrics by making them in prom-client's default registry. */
async function serve(registry: Registry, res: Response): Promise<void> {
  const added = register.getMetricsAsArray().filter(({ name }) => !registry.getSingleMetric(name));
  const parts = await Promise.all([
    registry.metrics(),
    ...added.map(async ({ name }) => `${await register.getSingleMetricAsString(name)}\n`),
  ]);
  res.setHeader('Content-Type', registry.contentType);
  res.end(parts.join('\n'));
}
