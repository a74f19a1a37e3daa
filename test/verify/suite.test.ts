import { beforeAll, describe, expect, test } from 'vitest';
import { build, check, genCode } from '../../src/index.js';
import { projectWith, SERVICE } from '../support/build.js';
import { hasPostgres, postgresUrl, query } from '../support/postgres.js';
import type { Project } from '../support/project.js';
import { CLINIC, runSuite } from './support.js';

const OVERRIDES = `${SERVICE}/test/custom/overrides.ts`;
const CREATE_WARD = ['resources/ward', '-t', 'Ward is created'];

describe('with awkward fields, roles, scopes, API keys and a tight rate limit', () => {
  let project: Project;
  beforeAll(async () => {
    project = projectWith(CLINIC);
    await build({ cwd: project.dir });
  });

  test("the suite passes with the README's own test, and touches nothing of the user's", async () => {
    const example = /```ts\n([^]*?)```/.exec(project.read(`${SERVICE}/test/README.md`))![1]!;
    project.write(`${SERVICE}/test/custom/own.test.ts`, example);
    project.write(`${SERVICE}/.env`, 'DATABASE_URL=sqlite:from-dotenv.db\nBEDS=many\n');
    const before = Object.keys(project.contents(SERVICE));
    const shell = {
      DATABASE_URL: 'sqlite:from-shell.db',
      REDIS_URL: 'no URL',
      NODE_ENV: 'production',
    };

    const { passed, skipped, failed } = await runSuite(project, [], shell);
    expect({ skipped, failed }).toEqual({ skipped: [], failed: [] });
    expect(passed).toEqual(
      expect.arrayContaining([
        'Visit is listed in pages',
        'Visit refuses a taken bed (409)',
        'Visit keeps the row that billed_to names (409)',
        'Visit refuses a bad update_visit',
        'page_doctor answers as openapi.json says',
        'reads a row',
      ]),
    );
    expect(Object.keys(project.contents(SERVICE))).toEqual(before);
    expect(project.read(`${SERVICE}/test/resources/visit.test.ts`)).toContain(
      "check.refuses('update_visit', [401, 403, 404, 422])",
    );
  });

  test.skipIf(!hasPostgres)('it runs on PostgreSQL, and leaves no schema or table', async () => {
    const url = await postgresUrl();
    const tables = () =>
      query(
        url,
        'select nspname from pg_namespace union all select relname from pg_class order by 1',
      );
    const before = await tables();
    project.write(
      `${SERVICE}/test/custom/engine.test.ts`,
      `import { expect, it } from 'vitest';
       import { useService } from '../support/index.js';
       const { service, factory } = useService();
       it('is on PostgreSQL', async () => {
         await factory.create('Visit');
         expect((await service.env()).platform.variable('DATABASE_URL')).toMatch(/^postgres.*test_/);
       });`,
    );
    const { passed, failed } = await runSuite(project, ['custom/engine'], {
      TEST_DATABASE_URL: url,
    });
    expect({ passed, failed }).toEqual({ passed: ['is on PostgreSQL'], failed: [] });
    expect(await tables()).toEqual(before);
  });

  test("a hook's rule fails it until a factory obeys, and that outlives a build", async () => {
    project.write(
      `${SERVICE}/src/custom/hooks/ward.ts`,
      `import { err, forbidden } from '../../domain/index.js';
       export const hooks = {
         beforeCreate: (_env, { values }) => (values.code.startsWith('ZZ') ? undefined : err(forbidden())),
       };`,
    );
    const { failed } = await runSuite(project, CREATE_WARD);
    expect(failed).toEqual([expect.stringMatching(/create_ward answered 403[^]*overrides\.ts/)]);

    project.replace(
      OVERRIDES,
      /\/\/ factories.*/,
      'factories: { Ward: (n) => ({ code: `ZZ-00${n}` }) },',
    );
    expect((await build({ cwd: project.dir })).changes).toEqual([]);
    expect(await check({ cwd: project.dir })).toMatchObject({ ok: true, diagnostics: [] });
    expect(await runSuite(project, CREATE_WARD)).toMatchObject({
      passed: [expect.any(String)],
      failed: [],
    });
  });
});

test('it passes with accounts in cookies, ES256, and tokens and logins that last a moment', async () => {
  const config = {
    algorithms: ['ES256'],
    transport: ['cookie'],
    issuer: 'us',
    audience: ['a', 'b'],
    access_ttl_s: 1,
  };
  const rules = [{ operations: ['login', 'register'], limit: 1, window_s: 60 }];
  const project = projectWith({
    standards: [{ id: 'auth', config }, 'validation', { id: 'rate_limit', config: { rules } }],
    api: { accounts: { fields: { handle: { type: 'string', maxLength: 5, unique: true } } } },
  });
  await build({ cwd: project.dir });
  const { passed, skipped, failed } = await runSuite(project);
  expect({ skipped, failed }).toEqual({ skipped: [], failed: [] });
  expect(passed).toContain('accounts ends the session on logout');
});

test('it passes on a plain service, and skips what no request can set up', async () => {
  const resources = { Note: { fields: {} }, Link: { fields: { next: { references: 'Link' } } } };
  const project = projectWith({ api: { resources } });
  await genCode({ cwd: project.dir });
  const { passed, skipped, failed } = await runSuite(project);
  expect(failed).toEqual([]);
  expect(passed).toEqual(
    expect.arrayContaining(['Note is deleted', 'Note refuses a bad get_note']),
  );
  expect(skipped).toContain('Link is deleted');
  expect(skipped.filter((name) => !name.startsWith('Link'))).toEqual([]);
});
