import Sqlite from 'better-sqlite3';
import { expect, onTestFinished } from 'vitest';
import { builtProject, type TestSpecs } from '../../support/build.js';
import { query } from '../../support/postgres.js';
import type { Project } from '../../support/project.js';
import { start, type RunningService } from '../../support/service.js';

export const PATIENCE = { timeout: 30_000, interval: 50 };

export const API = `
service: { name: shop }
resources:
  Order:
    batch: true
    fields:
      name: { type: string, filter: true }
operations:
  copy_order: { route: 'POST /orders/{order_id}/copy', within: Order, output: Order, status: 201 }
jobs:
  confirm:
    attempts: 2
    payload: { name: { type: string } }
`;

/** With CRASH set, the process kills itself right after the commit of an order, or in a job. */
export const SPECS: TestSpecs = {
  standards: [
    ...['logging', 'auth', 'validation', 'idempotency', 'cache', 'circuit_breaker'],
    { id: 'timeout', config: { default_ms: 3000 }, applies_to: { exclude: ['/hang'] } },
  ],
  api: API,
  custom: {
    'routes.ts': `import { envFor } from '../api/http/env-for.js';

export function registerRoutes(app, env) {
  if (process.env.CRASH === 'commit') {
    env.platform.commitListeners.unshift(async () => void process.kill(process.pid, 'SIGKILL'));
  }
  app.post('/api/v1/by-hand', async (req, res) => {
    const { order } = envFor(env, req).store;
    const [made] = await Promise.all([order.insert(req.body), order.insert(req.body)]);
    res.status(201).json({ id: made.id });
  });
  app.post('/api/v1/outer', async (req, res) => {
    const outer = envFor(env, req);
    await outer.transaction(async (inner) => {
      await inner.store.order.insert({ name: 'outer' });
      await outer.enqueue('confirm', { name: 'outer' });
      return { ok: true };
    });
    res.json('done');
    await envFor(env, req).forCall({ signal: AbortSignal.abort() }).enqueue('confirm', { name: 'late' });
  });
  env.platform.onStop(async () => console.log('stop task ran'));
  app.get('/hang', () => console.log('request hangs'));
  if (process.env.OWN_PROBE) app.get('/readyz', (_req, res) => void res.send('mine'));
  if (process.env.OWN_PROBE) app.get('/*page', (_req, res) => void res.send('a page'));
}
`,
    'hooks/order.ts': `import { err, forbidden } from '../../domain/index.js';

export const hooks = {
  async afterCreate(env, { row: { name } }) {
    await env.enqueue('confirm', { name });
    if (name === 'slow') await new Promise((resolve) => setTimeout(resolve, 300));
    if (name === 'rejected') return err(forbidden());
  },
};
`,
    'operations/copy-order.ts': `import { ok } from '../../domain/index.js';

export const copyOrder = async (env, { row }) => ok(await env.store.order.insert({ name: 'copy', _creator: row._creator }));
`,
    'jobs/confirm.ts': `export const confirm = async (env, { name }) => {
  if (process.env.CRASH === 'job') process.kill(process.pid, 'SIGKILL');
  if (name === 'hang') await new Promise(() => console.log('job hangs'));
  if (name === 'held') {
    env.logger.info({}, 'holding');
    await env.transaction((inner) => inner.store.order.findOne({ name }, { lock: true }).then(() => new Promise(() => {})));
  }
  if (name === 'paused') await new Promise((resolve) => (process.once('SIGUSR2', resolve), env.logger.info({}, 'paused')));
  env.logger.info({ name }, 'confirmed');
};
`,
  },
};

let built: Promise<Project> | undefined;

export function shop(): Promise<Project> {
  return (built ??= builtProject(SPECS));
}

/** An instance that is killed when the test ends. */
export async function instance(variables: Record<string, string> = {}, project?: Project) {
  const service = await start((project ?? (await shop())).service(), variables);
  onTestFinished(async () => void (await service.stop('SIGKILL')));
  return service;
}

export function logged(service: RunningService, message: string): any[] {
  return service.logLines().filter(({ msg }) => msg === message);
}

export async function untilLogged(service: RunningService, message: string, count = 1) {
  await expect.poll(() => logged(service, message), PATIENCE).toHaveLength(count);
}

/** Runs SQL on either database, from outside the service. */
export async function rowsOf(url: string, sql: string): Promise<any[]> {
  if (!url.startsWith('sqlite:')) return query(url, sql);
  const database = new Sqlite(url.slice('sqlite:'.length));
  try {
    const statement = database.prepare(sql);
    return statement.reader ? statement.all() : (statement.run(), []);
  } finally {
    database.close();
  }
}
