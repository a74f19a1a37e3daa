import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { applyToApp, check, checkApp, regenerate } from '../../src/index.js';
import { removeFromApp, removeStandards } from '../../src/index.js';
import { rejection, run } from '../app/support.js';
import { SERVICE } from '../support/build.js';
import { hasPostgres, query } from '../support/postgres.js';
import { Project, REPO } from '../support/project.js';
import { compile, transpile, type RunningService } from '../support/service.js';
import { User } from '../support/users.js';
import { createDatabase, CUSTOM_CODE, CUSTOM_TESTS, FIXTURES, startAt } from './fixture.js';
import type { Recording } from './fixture.js';

const MIGRATIONS = `${SERVICE}/src/storage/migrations`;
/** What an upgrade adds to the user's folder, where it is missing. */
const NEW_SCAFFOLDS = {
  'hooks/user.ts': expect.stringContaining('export const hooks'),
  'lifecycle.ts': expect.stringContaining('export {};'),
};

async function restorePostgres(fixture: Project): Promise<string> {
  const url = await createDatabase();
  await query(url, fixture.read('postgres.sql'));
  return url;
}

const DATABASES = [
  {
    name: 'sqlite',
    available: true,
    restore: async (fixture: Project) => `sqlite:${fixture.path('sqlite.db')}`,
  },
  { name: 'postgres', available: hasPostgres, restore: restorePostgres },
];

const archives = fs.readdirSync(FIXTURES).filter((file) => file.endsWith('.tar.gz'));

describe.each(archives)('from %s', (archive) => {
  const fixture = new Project();
  const copyOf = (folder: string): Project => {
    const project = new Project();
    fs.cpSync(fixture.path(folder), project.dir, { recursive: true });
    return project;
  };
  beforeAll(() => execa('tar', ['-xzf', path.join(FIXTURES, archive)], { cwd: fixture.dir }));

  describe('the service, regenerated', () => {
    let project: Project;
    beforeAll(async () => {
      project = copyOf('service');
      await regenerate({ cwd: project.dir, all: true });
      await transpile(project.service());
    });

    test('passes check', async () => {
      expect(await check({ cwd: project.dir, all: true })).toMatchObject({ ok: true });
    });

    test("keeps the user's files and the released migrations", () => {
      const own = fixture.contents(`service/${CUSTOM_CODE}`);
      expect(project.contents(CUSTOM_CODE)).toEqual({ ...NEW_SCAFFOLDS, ...own });
      for (const folder of [CUSTOM_TESTS, 'specs', 'artifacts/v1/build']) {
        expect(project.contents(folder)).toEqual(fixture.contents(`service/${folder}`));
      }
      // An upgrade may append migrations, which changes their index.
      const { 'index.ts': _index, ...released } = fixture.contents(`service/${MIGRATIONS}`);
      expect(Object.keys(released).length).toBeGreaterThanOrEqual(2);
      expect(project.contents(MIGRATIONS)).toMatchObject(released);
    });

    test("compiles with the user's code and tests", async () => {
      // This config takes in src/ too.
      await expect(compile(path.join(project.service(), 'test'))).resolves.toBeUndefined();
    });

    test("passes the user's tests", async () => {
      const vitest = path.join(REPO, 'node_modules/vitest/vitest.mjs');
      const { stdout } = await execa(process.execPath, [vitest, 'run', 'test/custom'], {
        cwd: project.service(),
        env: { NO_COLOR: '1' },
      });
      expect(stdout).toMatch(/Tests +(\d+) passed \(\1\)/);
    });

    describe.for(DATABASES)('on what it stored in $name', ({ name, available, restore }) => {
      let service: RunningService;
      let recording: Recording;
      const as = (token?: string) => new User(service, '', token);
      beforeAll(async () => {
        if (!available) return;
        recording = JSON.parse(fixture.read(`${name}.json`));
        service = await startAt(recording.endedAt, project.service(), await restore(fixture));
      });
      afterAll(() => service?.stop());

      test.runIf(available)('reads every row as before, with the old access tokens', async () => {
        expect(recording.reads.length).toBeGreaterThan(0);
        for (const { token, path, ...before } of recording.reads) {
          const { status, data } = await as(token).call('GET', path);
          expect({ status, data }, path).toEqual(before);
        }
      });

      test.runIf(available)('takes every password and session, and no spent token', async () => {
        const refresh = (refresh_token: string) =>
          as().call('POST', '/auth/refresh', { refresh_token });
        for (const { credentials, session } of recording.accounts) {
          expect((await as().call('POST', '/auth/login', credentials)).status).toBe(200);
          const renewed = await refresh(session.refresh_token);
          expect(renewed.status, renewed.text).toBe(200);
          const me = await as(renewed.data.access_token).call('GET', '/auth/me');
          expect(me.data.email).toBe(credentials.email);
        }
        for (const token of recording.spentTokens) {
          expect((await refresh(token)).code).toBe('auth/invalid_token');
        }
      });

      test.runIf(available)('writes beside the old rows, once, and runs the job', async () => {
        const owner = as(recording.accounts[0]!.session.access_token);
        const [{ id, name }] = (await owner.call('GET', '/projects')).data.items;
        expect((await owner.call('POST', '/projects', { name })).code).toBe('resource/conflict');

        const tasks = `/projects/${id}/tasks`;
        const headers = { 'idempotency-key': 'after-the-upgrade' };
        const create = () => owner.call('POST', tasks, { title: 'New' }, { headers });
        const [first, second] = [await create(), await create()];
        expect([first.status, second.data]).toEqual([201, first.data]);
        const read = async () => (await owner.call('GET', `${tasks}/${first.data.id}`)).data;
        await expect.poll(read, { timeout: 30_000 }).toMatchObject({ announced: true });
      });
    });

    test("gives back the user's code exactly when the standards are removed", async () => {
      const written = { ...NEW_SCAFFOLDS, ...fixture.contents('inputs/custom') };
      expect(project.contents(CUSTOM_CODE)).not.toEqual(written);
      await removeStandards({ cwd: project.dir });
      expect(project.contents(CUSTOM_CODE)).toEqual(written);
    });
  });

  describe('the hand-written app', () => {
    test("takes today's standards, compiles unedited and responds as before", async () => {
      const project = copyOf('app');
      await applyToApp({ cwd: project.dir });
      expect(await checkApp({ cwd: project.dir })).toMatchObject({ ok: true });
      for (const file of Object.keys(fixture.contents('inputs/app/src'))) {
        expect(project.read(`src/${file}`)).toBe(fixture.read(`app/src/${file}`));
      }

      await compile(project.dir);
      const app = await run(project, 'dist/server.js');
      onTestFinished(async () => void (await app.stop()));
      const { id, token } = User.issued(app);
      const call = (method: string, path: string) => app.call(method, path, { token });
      const me = await call('GET', '/whoami');
      expect(me.data).toEqual({ id, requestId: me.headers.get('x-request-id'), rate: 2 });
      expect((await call('GET', '/items')).data).toEqual([{ id: '1', name: 'Café crème' }]);
      expect((await call('GET', '/items/2')).body.error.message).toBe('No such item');
      expect((await call('GET', '/legacy')).body).toEqual({ bare: true });
      expect(await call('POST', '/orders')).toMatchObject({ status: 409, code: 'shop/sold_out' });
      expect((await app.call('GET', '/items')).status).toBe(401);
    });

    test.for(['after', 'without'])(
      'is restored exactly by removal, %s an upgrade',
      async (when) => {
        const project = copyOf('app');
        if (when === 'after') await applyToApp({ cwd: project.dir });
        expect(await rejection(removeFromApp({ cwd: project.dir }))).toContain(
          'app/still-imported',
        );

        fs.rmSync(project.path('src/server.ts'));
        await removeFromApp({ cwd: project.dir });
        const { 'src/server.ts': _deleted, ...written } = fixture.contents('inputs/app');
        expect(project.contents()).toEqual(written);
      },
    );
  });
});
