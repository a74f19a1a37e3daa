import { parse } from 'yaml';
import { describe, expect, test, vi } from 'vitest';
import { build, verify } from '../../src/index.js';
import { versionFiles } from '../../src/pipeline/version-files.js';
import { diagnosticsOf } from '../../src/verify/findings.js';
import { evidenceOf } from '../../src/verify/report-entry.js';
import { runExperiments } from '../../src/verify/services.js';
import { projectWith, SERVICE, type TestSpecs } from '../support/build.js';
import { hasPostgres } from '../support/postgres.js';
import { SERVER } from '../support/postgres-server.js';
import { noRedis, REDIS_URL } from '../support/redis.js';

const custom = (name: string, id: string, body: string) =>
  `import { err, notFound, ok, type CustomOperation } from '../../domain/index.js';
  export const ${name}: CustomOperation<'${id}'> = async (env, input) => { ${body} };
  export { err, notFound };`;

/** The experiments alone. Each edit is made to both forms of the service, as a bad template's is. */
async function experimentOn(
  specs: TestSpecs,
  edits: [file: string, from: string, to: string][] = [],
  overrides = '{}',
) {
  const project = projectWith(specs);
  project.write(`${SERVICE}/test/custom/overrides.ts`, `export const overrides = ${overrides};`);
  await build({ cwd: project.dir });
  const { service, plain } = versionFiles(project.version());
  for (const [file, from, to] of edits) {
    project.replace(`${SERVICE}/src/${file}`, from, to);
    if (plain.has(`src/${file}`))
      plain.set(`src/${file}`, plain.get(`src/${file}`)!.replace(from, to));
  }
  const results = await runExperiments(
    { service, serviceDir: project.service(), plainFiles: plain },
    { seed: 1, runs: 0 },
  );
  const found = diagnosticsOf(service, results, 1).map(({ code, message }) => `${code} ${message}`);
  return { found, evidence: evidenceOf(service, results) };
}

const resources = {
  Project: { roles: ['owner', 'member'], routes: ['create', 'get'] },
  Task: {
    parent: 'Project',
    routes: ['create', 'list', 'get', 'delete'],
    access: { delete: ['owner'] },
    fields: { rank: { type: 'integer', filter: true, sort: true } },
  },
};

test('errors that both forms of the service share are each named', async () => {
  const limit = { id: 'rate_limit', config: { rules: [{ limit: 40, window_s: 60 }] } };
  const { found } = await experimentOn(
    { standards: ['auth', 'validation', limit], api: { resources } },
    [
      ['engine/resources/write-rows.ts', 'resource.access.delete', 'resource.access.get'],
      ['engine/resources/read-rows.ts', ', ...parentColumn(parent)', ''],
      ['middleware/auth/jwt.ts', 'clockTolerance: CLOCK_SKEW_MS', 'ignoreExpiration: true'],
      ['middleware/auth/jwt.ts', 'expiryOf(claims) <= Date.now()', 'false'],
      ['middleware/rate-limit.ts', 'tightest.left >= 0', 'true'],
    ],
  );
  expect(found).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^verify\/oracle list_tasks: The list holds .* may not see here/),
      'verify/access delete_task, by Project member: the specs say 403, but the outcome is allowed.',
      expect.stringMatching(/^verify\/access list_tasks, by member of another Project/),
      expect.stringMatching(/^verify\/standard auth fails .*expired.*at its expiry is "accepted"/),
      expect.stringMatching(/^verify\/standard rate_limit fails .*Request 41 got 500/),
    ]),
  );
});

test.each([
  ['a filter', 'engine/sql/conditions.ts', "gte: '>='", "gte: '>'", /list_tasks: The page is/],
  [
    'a write',
    'engine/resources/write-rows.ts',
    '...values,',
    '...values, ...(values.rank ? { rank: 7 } : {}),',
    /create_task: The stored rank is 7/,
  ],
])('the oracle knows what %s must give', async (_, file, from, to, message) => {
  const { found } = await experimentOn({ standards: [], api: { resources } }, [[file, from, to]]);
  expect(found).toEqual([expect.stringMatching(message)]);
});

test('random values are recognised in one run, and what the specs cannot make is arranged', async () => {
  const text = { type: 'string' };
  const { found, evidence } = await experimentOn(
    {
      api: {
        resources: {
          Page: {
            key: 'slug',
            routes: ['create', 'get'],
            fields: { slug: { ...text, unique: true, readOnly: true, default: '' } },
          },
          Entry: { routes: ['get'], fields: { code: text } },
        },
        operations: {
          invite: {
            route: 'POST /invite',
            output: { token: text, rolls: { type: 'array', items: { type: 'number' } } },
          },
          redeem: { route: 'POST /redeem', body: { code: text } },
        },
      },
      custom: {
        'hooks/page.ts': `export const hooks = { beforeCreate(_env, { values }) { values.slug = Math.random().toString(36).slice(2); } };`,
        'operations/invite.ts': custom(
          'invite',
          'invite',
          'return ok({ token: String(Math.random()), rolls: [Math.random(), Math.random()] });',
        ),
        'operations/redeem.ts': custom(
          'redeem',
          'redeem',
          "return (await env.store.entry.findOne({ code: input.body.code })) && input.body.code === 'gift' ? ok() : err(notFound());",
        ),
      },
    },
    [],
    `{ arrange: { async redeem({ factory }) { await factory.create('Entry', { code: 'gift' }); return { body: { code: 'gift' } }; } } }`,
  );
  expect(found).toEqual([]);
  expect(evidence.operations_not_reached).toEqual([]);
  expect(evidence.random_values).toEqual(
    expect.arrayContaining([
      'create_page: Location',
      'create_page: data.slug',
      'invite: data.rolls[]',
      'invite: data.token',
    ]),
  );
});

test('a value that only the standards change is not taken for a random one', async () => {
  const { found } = await experimentOn({
    api: {
      operations: {
        whose: {
          route: 'GET /whose',
          output: { noise: { type: 'number' }, id: { type: 'string' } },
        },
      },
    },
    custom: {
      'operations/whose.ts': custom(
        'whose',
        'whose',
        "return ok({ noise: Math.random(), id: env.requestId ?? 'none' });",
      ),
    },
  });
  expect(found).toEqual([
    expect.stringMatching(/^verify\/naturality whose: data\.id is "verify-\d+" with the standards/),
  ]);
});

test("a service's own middleware, hooks, log lines and schedules raise no false alarm", async () => {
  const { found, evidence } = await experimentOn({
    standards: ['auth', 'validation', 'logging'],
    api: {
      accounts: { roles: ['reader'] },
      resources: {
        Note: { routes: ['create', 'get', 'delete'], fields: { text: { type: 'string' } } },
      },
      jobs: { nightly: { schedule: '0 2 * * *' } },
    },
    custom: {
      'routes.ts': `export function registerRoutes(app) {
        app.use((req, res, next) => {
          console.log(req.originalUrl);
          if (typeof req.body?.text === 'string') req.body.text = req.body.text.toUpperCase();
          next();
        });
      }`,
      'hooks/user.ts': `export const hooks = { afterCreate: (env, { user }) => env.accounts.grant(user.id, 'reader') };`,
      'jobs/nightly.ts': 'export const nightly = async () => process.exit(1);',
    },
  });
  expect(found).toEqual([]);
  expect(evidence.access.confirmed).toBe(evidence.access.cells);
});

describe.skipIf(!hasPostgres || noRedis)('with TEST_DATABASE_URL and TEST_REDIS_URL', () => {
  const specs = {
    standards: ['auth', 'validation', 'rate_limit', 'cache', 'idempotency'],
    api: { resources: { Note: { routes: ['create', 'get'] } } },
  };

  test('verify uses both, and says so in the report', async () => {
    vi.stubEnv('TEST_DATABASE_URL', SERVER).stubEnv('TEST_REDIS_URL', REDIS_URL);
    const project = projectWith({
      ...specs,
      custom: {
        'hooks/note.ts': `import type { NoteHooks } from '../../domain/resources.js';
        export const hooks: NoteHooks = { afterCreate({ platform }) {
          if (!platform.variable('DATABASE_URL')?.startsWith('postgres')) throw new Error('not PostgreSQL');
        } };`,
      },
    });
    await build({ cwd: project.dir });
    expect(await verify({ cwd: project.dir, runs: 1 })).toMatchObject({
      ok: true,
      diagnostics: [],
    });
    const { naturality } = parse(project.read('artifacts/v1/gen/standardization-report.yaml'));
    expect(naturality).toMatchObject({ database: 'postgres', redis: true });
    expect(
      naturality.standards.find(({ name }: any) => name === 'rate_limit').probes,
    ).toContainEqual({
      name: 'shares its counts between instances',
      status: 'passed',
    });
  });

  test('a Redis that is not there is an error', async () => {
    vi.stubEnv('TEST_REDIS_URL', 'redis://127.0.0.1:1');
    const { found } = await experimentOn(specs);
    expect(found).toEqual([expect.stringMatching(/TEST_REDIS_URL leads to no Redis/)]);
  });
});
