import { execa } from 'execa';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { build, check, migration } from '../../../src/index.js';
import { builtProject, SERVICE } from '../../support/build.js';
import { call, freePort } from '../../support/http.js';
import { databases } from '../../support/postgres.js';
import type { Project } from '../../support/project.js';
import { compile, launch } from '../../support/service.js';
import { User } from '../../support/users.js';
import { instance, PATIENCE, rowsOf } from './shop.js';

const api = (fields: string) =>
  `resources: { Parcel: { fields: { ${fields} } } }\njobs: { weigh: {} }`;

/** With HOLD set, it is one statement that does not end. */
const STEP = `async run(db) {
    if (process.env.HOLD) {
      console.log('holding');
      await sql\`with recursive n(i) as (select 1 union all select i from n where i > 0)
        select i from n where i = 0\`.execute(db);
    }
    await db.updateTable('parcel').set((row) => ({ label: row.fn('upper', ['name']) })).execute();
  },
};
`;

let older: Project;
let newer: Project;

beforeAll(async () => {
  const specs = { api: api('name: { type: string }, state: { enum: [open, shipped] }') };
  [older, newer] = [await builtProject(specs), await builtProject(specs)];
  const cwd = newer.dir;
  newer.replace('specs/api.yaml', 'name:', 'label: { type: string, optional: true }, name:');
  await build({ cwd });

  const { stdout } = await newer.cli('migration', 'Fill labels');
  const file = `${SERVICE}/src/custom/migrations/0003-fill-labels.ts`;
  expect(stdout).toContain(`Write its step in ${file}.`);
  newer.replace(file, /async run\(\) \{.*/s, STEP);
  newer.replace(file, /^/, "import { sql } from 'kysely';\n");

  const state = 'state: { enum: [open, sent], renamed_values: { shipped: sent } }';
  newer.write('specs/api.yaml', api(`label: { type: string, optional: true }, ${state}`));
  await build({ cwd, allowDataLoss: true });
  // The step still reads `name`, which the tables of today no longer have.
  await compile(newer.service());
});

function migrate(project: Project, DATABASE_URL: string, ...args: string[]) {
  const options = { cwd: project.service(), env: { DATABASE_URL }, reject: false };
  return execa('npm', ['run', '--silent', '--ignore-scripts', 'migrate', '--', ...args], options);
}

it('leaves a project that passes check, and rejects a name without a word', async () => {
  expect(await check({ cwd: newer.dir })).toMatchObject({ ok: true, diagnostics: [] });
  await expect(migration({ cwd: newer.dir, name: '../' })).rejects.toMatchObject({ exitCode: 2 });
  expect((await migrate(newer, 'sqlite::memory:', 'down')).exitCode).toBe(2);
});

it('creates no SQLite file for a look, and status fails for a column that is gone', async () => {
  const url = `sqlite:${older.path('look.db')}`;
  for (const look of ['status', 'sql'])
    expect((await migrate(older, url, look)).stdout).toContain('0001-initial');
  expect(older.has('look.db')).toBe(false);
  await migrate(older, url);
  await rowsOf(url, 'alter table parcel drop column name');
  expect(await migrate(older, url, 'status')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('parcel.name'),
  });
});

describe.for(databases)('on $name', ({ name, available, freshUrl }) => {
  it.skipIf(!available)(
    'npm run migrate shows, then applies, while MIGRATE=off waits',
    async () => {
      const DATABASE_URL = await freshUrl();
      expect((await migrate(older, DATABASE_URL)).stdout).toContain('Applied system-jobs');
      const user = User.issued(await instance({ DATABASE_URL }, older));
      const { id } = await user.create('/parcels', { name: 'box', state: 'shipped' });

      user.service = await instance({ DATABASE_URL, MIGRATE: 'off' }, newer);
      const ready = async () => (await user.service.call('GET', '/readyz')).status;
      expect([await ready(), (await user.call('GET', '/parcels')).status]).toEqual([503, 503]);
      expect((await migrate(newer, DATABASE_URL, 'status')).stdout.split('\n')).toEqual([
        'applied  0001-initial (compatible)',
        'pending  0002-add-parcel-label (compatible)',
        'pending  0003-fill-labels (compatible)',
        'pending  0004-rename-shipped-to-sent-in-parcel-state (not compatible)',
      ]);
      const { stdout: sql } = await migrate(newer, DATABASE_URL, 'sql');
      expect(sql).toMatch(
        /^-- 0002-add-parcel-label\nalter table "parcel" add column "label" text/,
      );
      expect(sql).toContain('-- Runs src/custom/migrations/0003-fill-labels.ts');
      expect(await rowsOf(DATABASE_URL, 'select name from _migrations')).toHaveLength(1);

      expect(await migrate(newer, DATABASE_URL)).toMatchObject({ exitCode: 0, stderr: '' });
      expect(await ready()).toBe(200);
      expect((await user.call('GET', `/parcels/${id}`)).data).toMatchObject({
        label: 'BOX',
        state: 'sent',
      });
      expect(await migrate(older, DATABASE_URL, 'status')).toMatchObject({
        exitCode: 1,
        stdout: expect.stringContaining('ahead    0002-add-parcel-label'),
        stderr: expect.stringContaining('newer than this service: it has had migration 0004'),
      });
    },
  );

  it.skipIf(!available)('a service is alive and not ready during a long statement', async () => {
    const [url, port] = [await freshUrl(), await freePort()];
    const limit = name === 'SQLite' ? '' : '&statement_timeout=20000';
    const service = launch(newer.service(), {
      DATABASE_URL: url + limit,
      PORT: `${port}`,
      HOLD: '1',
    });
    onTestFinished(async () => {
      await service.stop('SIGKILL');
      const running = "pid <> pg_backend_pid() and query like 'with recursive n%'";
      if (limit)
        await rowsOf(
          url,
          `select pg_terminate_backend(pid) from pg_stat_activity where ${running}`,
        );
    });
    await expect.poll(() => service.output, PATIENCE).toContain('holding');
    for (const [path, status] of Object.entries({
      '/api/v1/parcels': 503,
      '/livez': 200,
      '/readyz': 503,
    })) {
      expect((await call(`http://127.0.0.1:${port}`, 'GET', path)).status).toBe(status);
    }
    expect(service.output).not.toContain('listening on');
  });
});
