import { execa } from 'execa';
import { sql } from 'kysely';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { queryBuilder } from '../../../../templates/service/src/engine/sql/query-builder.js';
import { logged } from '../../../../templates/service/src/engine/sql/statement-log.js';
import { builtProject } from '../../../support/build.js';
import { databases } from '../../../support/postgres.js';
import { start, type RunningService } from '../../../support/service.js';
import { column, open, release, table } from './support.js';

const SECRET = 'hunter2';

const api = `
resources:
  Note:
    access: { create: public, read: public }
    fields:
      text: { type: string, unique: true }
jobs:
  count_notes:
    payload:
      text: { type: string }
`;

const custom = {
  'hooks/note.ts': `import { sql } from 'kysely';
import type { NoteHooks } from '../../domain/resources.js';
import { kysely } from '../../storage/tables.js';

export const hooks: NoteHooks = {
  async afterCreate(env, { row: { text } }) {
    await sql\`select \${sql.lit(text)} as inlined\`.execute(kysely(env.storage));
    await env.enqueue('count_notes', { text });
  },
};
`,
  'jobs/count-notes.ts': `import type { Job } from '../../domain/index.js';

export const countNotes: Job<'count_notes'> = async (env, { text }) => {
  await env.store.note.count({ text });
};
`,
};

const STANDARDS = {
  'with logging': ['request_id', 'logging'],
  'without logging': ['request_id'],
  'with the level in the config': ['request_id', { id: 'logging', config: { level: 'debug' } }],
  'with idempotency': ['request_id', 'idempotency'],
  plain: [],
};
type Variant = keyof typeof STANDARDS;
const dirs = new Map<string, string>();

beforeAll(async () => {
  for (const [variant, standards] of Object.entries(STANDARDS)) {
    dirs.set(variant, (await builtProject({ standards, api, custom })).service());
  }
});

const statements = (service: RunningService) =>
  service.logLines().filter(({ msg }) => msg === 'sql');
const verbs = (lines: any[]) =>
  lines
    .map(({ sql }) => sql)
    .filter((text) => !/\battempt$/.test(text))
    .map((text) => text.split(' ')[0]);
const post = (service: RunningService, text: string) =>
  service.call('POST', '/api/v1/notes', { json: { text } });
const jobsDone = (service: RunningService, count: number) =>
  vi.waitFor(() => expect(service.output.split('job done')).toHaveLength(count + 1), 20_000);

describe.for(databases)('the SQL log on $name', ({ name, available, freshUrl }) => {
  const test = it.skipIf(!available);
  const run = async (variant: Variant, LOG_LEVEL?: string) => {
    const service = await start(dirs.get(variant)!, { DATABASE_URL: await freshUrl(), LOG_LEVEL });
    onTestFinished(async () => void (await service.stop('SIGKILL')));
    return service;
  };

  test.for(['with logging', 'without logging'] as const)(
    'has each statement under the id of its request, and no value, %s',
    async (variant) => {
      const service = await run(variant, 'debug');
      const created = await Promise.all(
        Array.from({ length: 12 }, (_, n) => post(service, `it's ${SECRET} ${n}`)),
      );
      const duplicate = await post(service, `it's ${SECRET} 0`);
      const read = await service.call('GET', `/api/v1/notes/${created[0]!.data.id}`);
      await jobsDone(service, created.length);
      await service.stop();

      const lines = statements(service);
      const of = ({ headers }: typeof read, job?: string) =>
        lines.filter((line) => line.request_id === headers.get('x-request-id') && line.job === job);
      for (const response of created) {
        expect(verbs(of(response))).toEqual(['begin', 'insert', 'select', 'insert', 'commit']);
        expect(of(response).map(({ sql }) => sql)).toContain('select ? as inlined');
        expect(verbs(of(response, 'count_notes'))).toEqual(['select']);
      }
      expect(verbs(of(read))).toEqual(['select']);
      expect(verbs(of(duplicate))).toEqual(['begin', 'insert', 'rollback']);
      expect(of(duplicate).flatMap(({ error_code }) => error_code ?? [])).toEqual([
        name === 'SQLite' ? 'SQLITE_CONSTRAINT_UNIQUE' : '23505',
      ]);
      for (const line of lines) {
        expect(line).toMatchObject({ level: 'debug', duration_ms: expect.any(Number) });
      }
      expect(service.output).not.toContain(SECRET);
    },
  );

  test("has a keyed write's look-up under its request id too", async () => {
    const service = await run('with idempotency', 'debug');
    const headers = { 'Idempotency-Key': 'one', 'X-Request-ID': 'mine' };
    await service.call('POST', '/api/v1/notes', { json: { text: 'a' }, headers });
    await service.stop();
    const lines = statements(service).filter(({ sql }) =>
      /(from|into) "_idempotency_keys"/.test(sql),
    );
    expect(verbs(lines)).toEqual(['select', 'insert']);
    expect(lines.map(({ request_id }) => request_id)).toEqual(['mine', 'mine']);
  });

  test('has the migrations, and neither health checks nor job polling', async () => {
    const service = await run('with logging', 'debug');
    expect((await service.call('GET', '/health')).status).toBe(200);
    // A stop polls for due jobs once more.
    await service.stop();
    const lines = statements(service);
    expect(lines.map(({ sql }) => sql).join('\n')).toMatch(/^begin.*create table "note".*commit$/s);
    expect(lines.filter(({ sql }) => /count\(|from "_jobs"/.test(sql))).toEqual([]);
    expect(lines.filter(({ request_id }) => request_id)).toEqual([]);
  });

  test('is written by npm run migrate too', async () => {
    const env = { DATABASE_URL: await freshUrl(), LOG_LEVEL: 'debug' };
    const options = { cwd: dirs.get('plain'), env };
    const { stdout } = await execa(process.execPath, ['dist/storage/migrate.js'], options);
    expect(stdout).toContain(String.raw`"sql":"create table \"note\"`);
  });

  test.for([
    ['plain', 'debug', true],
    ['with the level in the config', undefined, true],
    ['with the level in the config', 'info', false],
    ['with logging', undefined, false],
    ['plain', undefined, false],
  ] as const)(
    'in a service %s with LOG_LEVEL=%s is written: %s',
    async ([variant, level, isOn]) => {
      const service = await run(variant, level);
      expect((await post(service, SECRET)).status).toBe(201);
      await service.stop();
      expect(statements(service).some(({ sql }) => sql.startsWith('insert into "note"'))).toBe(
        isOn,
      );
      expect(service.output).not.toContain(SECRET);
    },
  );

  test("leaves out a driver's message, which quotes the value", async () => {
    const notes = release([table('notes', [column('text')])]);
    const { platform, storage } = await open(await freshUrl(), notes);
    const { logger, lines } = recorder();
    platform.logger = logger;
    const failing =
      name === 'SQLite' ? sql`select json_extract('{}', ${SECRET})` : sql`select ${SECRET}::int`;
    await expect(failing.execute(queryBuilder(storage))).rejects.toThrow(SECRET);
    expect(lines).toMatchObject([{ error_code: name === 'SQLite' ? 'SQLITE_ERROR' : '22P02' }]);
    expect(JSON.stringify(lines)).not.toContain(SECRET);
  });
});

it.for([
  [
    `select 'it''s', 'a "b', 12.5, 0x1f from "t'1" where a1 = $12`,
    `select ?, ?, ?, ? from "t'1" where a1 = $12`,
  ],
  [String.raw`select E'a\'b', 'c\', due$at$x`, 'select ?, ?, due$at$x'],
  ["select $$it's$$, $a$ $$ b $a$, e", 'select ?, ?, e'],
  ["select /* it's */ 'a' -- it's\n  , 'b'", "select /* it's */ ? -- it's , ?"],
  ["select 'never closed", 'select ?'],
])('masks the literals of %s', async ([text, expected]) => {
  const { logger, lines } = recorder();
  await logged(logger, text!, async () => undefined);
  expect(lines).toMatchObject([{ sql: expected }]);
});

function recorder() {
  const lines: object[] = [];
  const logger: any = {
    level: 'debug',
    child: () => logger,
    debug: (line: object) => lines.push(line),
  };
  return { logger, lines };
}
