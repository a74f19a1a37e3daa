import fs from 'node:fs';
import { expect, it } from 'vitest';
import { build, verify } from '../../../src/index.js';
import { projectWith } from '../../support/build.js';

const hooks = `import type { UserHooks } from '../../domain/index.js';
export const hooks: UserHooks = { sendResetToken() {} };`;

it(
  'verifies accounts that have cookies, and no way to register',
  { timeout: 300_000 },
  async () => {
    const routes = [
      'login',
      'refresh',
      'update_me',
      'change_password',
      'forgot_password',
      'reset_password',
    ];
    const project = projectWith({
      standards: [{ id: 'auth', config: { transport: ['cookie'] } }, 'validation', 'idempotency'],
      api: {
        accounts: {
          routes,
          min_password_length: 15,
          fields: { handle: { type: 'string', unique: true } },
        },
        resources: { Team: { roles: ['owner', 'member'], member_fields: ['handle'] } },
      },
      custom: { 'hooks/user.ts': hooks },
    });
    await build({ cwd: project.dir });
    expect((await verify({ cwd: project.dir, runs: 3 })).diagnostics).toEqual([]);
  },
);

it('gives a service no file or package for accounts, files or schedules that it lacks', async () => {
  const partsOf = async (api: object) => {
    const project = projectWith({ api });
    await build({ cwd: project.dir });
    const { dependencies } = JSON.parse(
      fs.readFileSync(`${project.service()}/package.json`, 'utf8'),
    );
    const files = fs.readdirSync(`${project.service()}/src/engine`, {
      recursive: true,
      encoding: 'utf8',
    });
    const part = /^(accounts|http\/files|jobs\/table-scheduler.ts|busboy|cron-parser|ioredis)$/;
    return [...files, ...Object.keys(dependencies)].filter((name) => part.test(name));
  };
  const upload = { route: 'PUT /a', body: { format: 'binary' } };
  expect(await partsOf({ resources: { Note: { roles: ['owner'] } } })).toEqual([]);
  expect(await partsOf({ accounts: {} })).toEqual(['accounts']);
  expect(await partsOf({ jobs: { tidy: {} } })).toEqual(['ioredis']);
  expect(await partsOf({ operations: { upload } })).toEqual(['http/files']);
});
