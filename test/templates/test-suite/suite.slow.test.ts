import { expect, test } from 'vitest';
import { build, check, genCode } from '../../../src/index.js';
import { projectWith, SERVICE } from '../../support/build.js';
import { hasPostgres, postgresUrl, query } from '../../support/postgres.js';
import { CLINIC, runSuite } from '../../verify/support.js';

const rejecting = (condition: string) => `import { err, forbidden } from '../../domain/index.js';
  export const hooks = { beforeCreate: (_env, { values }) => (${condition} ? err(forbidden()) : undefined) };`;

test("it passes on awkward rules, with the user's factory and test, and touches nothing of theirs", async () => {
  const project = projectWith({
    ...CLINIC,
    custom: { 'hooks/ward.ts': rejecting("!values.code.startsWith('ZZ')") },
  });
  await build({ cwd: project.dir });
  const factory = 'factories: { Ward: (n) => ({ code: `ZZ-${100 + n}` }) },';
  project.replace(`${SERVICE}/test/custom/overrides.ts`, /\/\/ factories.*/, factory);
  const example = /```ts\n([^]*?)```/.exec(project.read(`${SERVICE}/test/README.md`))![1]!;
  project.write(`${SERVICE}/test/custom/own.test.ts`, example);
  expect((await build({ cwd: project.dir })).changes).toEqual([]);
  expect(await check({ cwd: project.dir })).toMatchObject({ ok: true, diagnostics: [] });

  project.write(`${SERVICE}/.env`, 'DATABASE_URL=sqlite:from-dotenv.db\nBEDS=many\n');
  const before = Object.keys(project.contents(SERVICE));
  const shell = {
    DATABASE_URL: 'sqlite:from-shell.db',
    REDIS_URL: 'no URL',
    NODE_ENV: 'production',
  };
  const { passed, skipped, failed } = await runSuite(project, shell);
  expect({ skipped, failed }).toEqual({
    skipped: ['page_doctor succeeds as openapi.json describes'],
    failed: [],
  });
  expect(passed).toEqual(
    expect.arrayContaining([
      'Visit is listed in pages',
      'Visit is created in a batch',
      'Visit rejects a taken bed (409)',
      'Visit keeps the row that billed_to names (409)',
      'access to Ward page_doctor',
      'reads a row',
    ]),
  );
  expect(Object.keys(project.contents(SERVICE))).toEqual(before);
});

test.skipIf(!hasPostgres)(
  'it passes on PostgreSQL, with accounts in cookies and ES256',
  async () => {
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
    const url = await postgresUrl();
    const relations = () =>
      query(
        url,
        'select nspname from pg_namespace union all select relname from pg_class order by 1',
      );
    const lastOid = async () => (await query(url, 'select lo_create(0) as oid'))[0].oid;
    const [before, oid] = [await relations(), await lastOid()];

    const { passed, skipped, failed } = await runSuite(project, { TEST_DATABASE_URL: url });
    expect({ skipped, failed }).toEqual({ skipped: [], failed: [] });
    expect(passed).toContain('accounts ends the session on logout');
    // Each test made tables there, and none is left.
    expect((await lastOid()) - oid).toBeGreaterThan(passed.length);
    expect(await relations()).toEqual(before);
  },
);

test("on a plain service it passes, skips what cannot be set up, and fails on a hook's rule", async () => {
  const resources = { Note: {}, Link: { fields: { next: { references: 'Link' } } }, Vault: {} };
  const project = projectWith({
    api: { resources },
    custom: { 'hooks/vault.ts': rejecting('true') },
  });
  await genCode({ cwd: project.dir });
  const { passed, skipped, failed } = await runSuite(project, {}, [
    '-t',
    'Note|service|is created',
  ]);
  expect(passed).toEqual(
    expect.arrayContaining(['Note is deleted', 'Note rejects a bad get_note']),
  );
  expect(skipped).toContain('Link is created, and read back');
  expect(failed).toEqual([
    expect.stringMatching(/^Vault .* create_vault returned 403[^]*overrides\.ts/),
  ]);
});

test('no check passes on an empty comparison', async () => {
  const text = { type: 'string' };
  const secret = { ...text, writeOnly: true };
  const nested = { properties: { city: text, pin: secret } };
  const project = projectWith({
    api: {
      resources: {
        Bare: {},
        Sealed: { fields: { secret } },
        Switch: { fields: { secret, on: { type: 'boolean' } } },
        Mixed: {
          fields: { list: { type: 'array', items: { oneOf: [nested, { type: 'null' }] } } },
        },
        Lossy: { fields: { address: { properties: { city: text } } } },
        Frozen: { fields: { secret, name: text } },
      },
    },
    custom: {
      'hooks/lossy.ts':
        'export const hooks = { beforeCreate(_, { values }) { values.address = {}; } };',
      'hooks/frozen.ts':
        'export const hooks = { beforeUpdate(_, { values, row }) { values.name = row.name; } };',
    },
  });
  project.write(
    `${SERVICE}/test/custom/own.test.ts`,
    `import { expect } from 'vitest';
    import { it } from '../support/index.js';
    it('own: no response', async () => expect({ status: 200 }).toSucceedWith(200));
    it('own: no assertion', async () => {});`,
  );
  await build({ cwd: project.dir });
  const titles = ['is created, and read back', 'is replaced', 'is updated in part'];
  const { passed, skipped, failed } = await runSuite(project, {}, [
    '-t',
    [...titles, 'own: '].join('|'),
  ]);
  const failedTitles = failed.join('\n');
  const outcomeOf = (name: string) =>
    (passed.includes(name) && 'passed') ||
    (skipped.includes(name) && 'skipped') ||
    (failedTitles.includes(`${name}: AssertionError`) && 'failed');
  const expected = {
    Bare: ['passed', 'skipped', 'skipped'],
    Sealed: ['passed', 'skipped', 'skipped'],
    Switch: ['passed', 'passed', 'passed'],
    Mixed: ['passed', 'passed', 'passed'],
    Lossy: ['failed', 'passed', 'passed'],
    Frozen: ['passed', 'failed', 'failed'],
  };
  const outcomes = Object.keys(expected).map((name) => [
    name,
    titles.map((title) => outcomeOf(`${name} ${title}`)),
  ]);
  expect(Object.fromEntries(outcomes), failedTitles).toEqual(expected);
  expect(failed.filter((each) => each.startsWith('own: '))).toEqual([
    expect.stringContaining('Expected a response'),
    expect.stringContaining('expected any number of assertion'),
  ]);
});

test('it passes on an OpenAPI service, whatever its parameters and bodies', async () => {
  const done = `import { ok } from '../../domain/index.js'; export const putFile = async () => ok();`;
  const project = projectWith({ custom: { 'operations/put-file.ts': done } });
  project.write(
    'specs/openapi.yaml',
    `openapi: 3.1.0
info: { title: Files, version: '1' }
paths:
  /readme:
    get: { operationId: readme, responses: { '200': { description: Text, content: { text/plain: {} } } } }
  /files/{name}.{size}:
    put:
      operationId: put file
      parameters:
        - { name: name, in: path, required: true, schema: { type: string } }
        - { name: size, in: path, required: true, schema: { type: integer } }
        - { name: X-Owner, in: header, required: true, schema: { type: string, format: email } }
        - { name: tab, in: cookie, required: true, schema: { type: integer } }
        - { name: tags, in: query, required: true, style: pipeDelimited, explode: false, schema: { type: array, minItems: 2, items: { type: integer } } }
        - { name: crop, in: query, required: true, style: deepObject, schema: { type: object, required: [x], properties: { x: { type: integer } } } }
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema: { type: object, required: [file, pages], properties: { file: { type: string, format: binary }, pages: { type: integer } } }
      responses: { '204': { description: Stored } }
`,
  );
  await build({ cwd: project.dir });
  project.write(
    `${SERVICE}/test/operations/own.test.ts`,
    `import { expect, it } from 'vitest';
    import { contractViolation } from '../support/http/contract.js';
    it('JSON is not text', () => {
      const json = { status: 200, headers: { 'content-type': 'application/json' }, body: {} };
      expect(contractViolation('readme', json)).toBe('it describes no JSON body');
    });`,
  );
  const { passed, failed } = await runSuite(project, {}, ['-t', 'put file|JSON']);
  expect(failed).toEqual([]);
  expect(passed.sort()).toEqual([
    'JSON is not text',
    'access to files put file',
    'put file rejects a bad put file',
    'put file succeeds as openapi.json describes',
  ]);
});
