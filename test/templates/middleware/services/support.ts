import { builtProject } from '../../../support/build.js';
import { start, type RunningService } from '../../../support/service.js';
import { tokenOf } from '../apps/support.js';

export const PATIENCE = { timeout: 30_000, interval: 100 };

const API = `
version: "1.0"
service: { name: clubs, prefix: /api }
accounts: {}
resources:
  Club:
    path: /clubs
    fields: { name: { type: string }, pin: { type: string, writeOnly: true, optional: true } }
    roles: [owner, member]
  Note:
    parent: Club
    path: /notes
    batch: true
    fields: { text: { type: string, filter: true } }
operations:
  get_tally: { route: GET /tally, output: { count: { type: integer } } }
  raise_tally: { route: POST /tally, status: 200, output: { count: { type: integer } } }
  stall: { route: "POST /clubs/{club_id}/stall", within: Club }
`;

const operation = (id: string, name: string, imports: string, body: string) => `
import { ok, type CustomOperation } from '../../domain/index.js';
${imports}
export const ${name}: CustomOperation<'${id}'> = ${body};
`;

const TALLY = "import { tally } from '../tally.js';";

/** The tally is state outside storage; stall writes, then waits to be aborted. */
const CUSTOM = {
  'routes.ts': `import type { Express } from 'express';
import { ServiceError, unavailable, type Env } from '../domain/index.js';

/** After this request, the next commit succeeds but seems to fail, as if its reply were lost. */
export function registerRoutes(app: Express, env: Env): void {
  let armed = false;
  env.platform.interceptors.storage.push(async ({ name }, proceed) => {
    const value = await proceed();
    if (name !== 'commit' || !armed) return value;
    armed = false;
    throw new ServiceError(unavailable());
  });
  app.get('/users/:id', async (req, res) => {
    res.json(await env.store.user.find(req.params.id));
  });
  app.post('/lose-a-commit', (_req, res) => {
    res.json((armed = true));
  });
}
`,
  'tally.ts': 'export const tally = { count: 0 };\n',
  'operations/get-tally.ts': operation(
    'get_tally',
    'getTally',
    TALLY,
    'async () => ok({ ...tally })',
  ),
  'operations/raise-tally.ts': operation(
    'raise_tally',
    'raiseTally',
    TALLY,
    'async () => ok({ count: ++tally.count })',
  ),
  'operations/stall.ts': operation(
    'stall',
    'stall',
    "import { setTimeout as sleep } from 'node:timers/promises';",
    `async (env, { row }) => {
      await env.store.club.update(row.id, { name: 'stalled' });
      await env.outbound('archive', (signal) => sleep(60_000, undefined, { signal }));
      return ok();
    }`,
  ),
};

/** Builds a service with accounts and these standards, and returns its folder. */
export async function buildClubs(standards: object[], unvalidated: string[] = []): Promise<string> {
  const specs = {
    standards: [{ id: 'validation', applies_to: { exclude: unvalidated } }, ...standards],
    api: API,
    custom: CUSTOM,
  };
  return (await builtProject(specs)).service();
}

let accounts = 0;

/** Registers a new account. */
export async function register(service: RunningService) {
  const json = { email: `user${(accounts += 1)}@example.com`, password: 'a long password' };
  const { data } = await service.call('POST', '/api/auth/register', { json });
  return { id: data.id as string, credentials: json };
}

let built: Promise<string> | undefined;

/** Starts an instance of the one build that has every standard which keeps state. */
export async function startClubs(variables: Record<string, string>): Promise<RunningService> {
  const rules = [
    { operations: ['login'], limit: 3, window_s: 600, by: 'ip' },
    { operations: ['me'], limit: 25, window_s: 600, by: 'user' },
  ];
  built ??= buildClubs(
    [
      { id: 'auth' },
      { id: 'metrics' },
      { id: 'cors', applies_to: { include: ['delete_club'] } },
      { id: 'rate_limit', config: { rules } },
      { id: 'idempotency' },
      { id: 'cache' },
      { id: 'timeout', config: { default_ms: 500 }, applies_to: { include: ['stall'] } },
      { id: 'retry', config: { base_delay_ms: 1 } },
      { id: 'circuit_breaker', config: { threshold: 2, timeout_ms: 3_600_000 } },
    ],
    ['register', 'refresh', 'logout', '*_note*', '*_member*'],
  );
  return start(await built, variables);
}

/** A new account with a club of its own. */
export async function owner(service: RunningService) {
  const { id, credentials } = await register(service);
  const token = tokenOf({ sub: id });
  const { data } = await service.call('POST', '/api/clubs', { token, json: { name: 'Chess' } });
  return { id, credentials, token, club: `/api/clubs/${data.id}` };
}

export async function read(service: RunningService, path: string, token?: string) {
  const response = await service.call('GET', path, { token });
  return { ...response, cache: response.headers.get('x-cache') };
}
