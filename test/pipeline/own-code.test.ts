import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { build, check, status } from '../../src/index.js';
import { STABLE_MODULES } from '../../src/pipeline/stable-imports.js';
import { projectWith, SERVICE } from '../support/build.js';
import { REPO } from '../support/project.js';
import { typeErrors } from '../support/type-errors.js';

const warningsOf = ({ diagnostics }: { diagnostics: any[] }) =>
  diagnostics.map(
    ({ code, location }) => `${code} ${path.basename(location.file)}:${location.line}`,
  );

test('build and check warn of each private import, and of no other', async () => {
  const project = projectWith({
    api: { resources: { Note: {} } },
    custom: {
      'lib/mixed.ts': `import { ok } from '../../domain/index.js';
import type { Platform } from '../../engine/runtime/platform.js';
// import { api } from '../../api/contracts.js';
export * from './other.js';
export { Store } from '../../domain/store.js';
export const load = () => import('../../middleware/setup.js');`,
      'lib/other.ts': "export * from '../../api/http/raw-body.js';",
      // The build gives this file imports of its own.
      'routes.ts': `import type { Express } from 'express';
export function registerRoutes(app: Express): void {
  app.get('/a', (_req, res) => {
    res.json({});
  });
}`,
    },
  });
  const expected = [2, 5, 6].map((line) => `source/private-import mixed.ts:${line}`);
  expect(warningsOf(await build({ cwd: project.dir }))).toEqual(expected);
  expect(project.read(`${SERVICE}/src/custom/routes.ts`)).toContain('middleware/response.js');
  const checked = await check({ cwd: project.dir });
  expect([checked.ok, warningsOf(checked)]).toEqual([true, expected]);
});

test('the table of stable imports has each stable module, and each export of the index', async () => {
  const page = fs.readFileSync(path.join(REPO, 'docs/custom-code.md'), 'utf8');
  const rows = page.split('| Module')[1]!.split('\n\n')[0]!.split('\n').slice(2);
  const quoted = (text: string) => [...text.matchAll(/`(.+?)`/g)].map(([, name]) => name);
  expect(rows.flatMap((row) => quoted(row.split('|')[1]!))).toEqual(STABLE_MODULES);

  const index = fs.readFileSync(
    path.join(REPO, 'templates/service/src/domain/index.ts.hbs'),
    'utf8',
  );
  const exported = [...index.matchAll(/export (?:type )?\{([^}]+)\}/g)]
    .flatMap(([, names]) => names!.match(/\w+/g)!)
    .filter((name) => name !== 'type');
  const commonErrors = page
    .split('the common errors: ')[1]!
    .split('\n')[0]!
    .match(/\w+(?=\()/g)!;
  expect([...quoted(rows[0]!), ...commonErrors]).toEqual(expect.arrayContaining(exported));
});

test('a hook that the specs depend on is asked for until it is there', async () => {
  const project = projectWith({
    api: {
      accounts: { routes: ['forgot_password', 'reset_password'] },
      resources: { Note: { tenant_claim: 'org' } },
    },
  });
  expect(warningsOf(await build({ cwd: project.dir })).sort()).toEqual([
    'access/scope-not-issued user.ts:1',
    'accounts/no-effect user.ts:1',
  ]);
  const hooks = '= { claims: () => ({ org: 1 }), sendResetToken() {} }';
  project.replace(`${SERVICE}/src/custom/hooks/user.ts`, '= {}', hooks);
  expect(warningsOf(await build({ cwd: project.dir }))).toEqual([]);
});

test('the report and status list middleware that runs ahead of the standards', async () => {
  const project = projectWith({});
  const listed = async () => {
    await build({ cwd: project.dir });
    return parse(project.read('artifacts/v1/gen/standardization-report.yaml')).before_standards;
  };
  expect(await listed()).toBe(undefined);
  project.write(`${SERVICE}/src/custom/lifecycle.ts`, 'export const beforeStandards = [];');
  expect((await check({ cwd: project.dir })).ok).toBe(false);
  expect(await listed()).toBe('src/custom/lifecycle.ts');
  const { services } = await status({ cwd: project.dir });
  expect(services).toMatchObject([{ before_standards: `${SERVICE}/src/custom/lifecycle.ts` }]);
});

test("an older file at the path of the accounts' hooks or of the lifecycle still compiles", async () => {
  const custom = { 'hooks/user.ts': 'export const a = 1;', 'lifecycle.ts': 'export const b = 2;' };
  const project = projectWith({ api: { accounts: {} }, custom });
  expect(warningsOf(await build({ cwd: project.dir }))).toEqual(['accounts/no-effect user.ts:1']);
  expect(typeErrors([project.service()])).toEqual([]);
});
