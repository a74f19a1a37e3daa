import Sqlite from 'better-sqlite3';
import { createSigner } from 'fast-jwt';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { build } from '../../../../src/index.js';
import { canRunPostgres, databases, PrivatePostgres, query } from '../../../support/postgres.js';
import { Project } from '../../../support/project.js';
import { JWT_SECRET, launch, start, transpile } from '../../../support/service.js';

const V1 = `service: { name: studio, prefix: /api }
resources:
  Board:
    path: /boards
    fields:
      colour: { type: string }
      size: { type: integer }
    roles: [owner, guest]
  Card:
    parent: Board
    path: /cards
    fields:
      due: { type: string, format: date-time, optional: true }
      after: { type: string, references: Card, optional: true }
`;

const V2 = V1.replace('colour: { type: string', 'shade: { renamed_from: colour, type: string')
  .replace(
    'size: { type: integer }',
    'size: { type: number }\n      open: { type: boolean, default: true, filter: true }',
  )
  .replace('date-time,', 'date-time, sort: true,');

const V3 = V2.replace('Board:', 'Wall:\n    renamed_from: Board')
  .replace('parent: Board', 'parent: Wall')
  .replace('/boards', '/walls')
  .replace('colour,', 'colour, unique: true,');

const project = new Project({
  'specs/transformations.yaml': 'transformations: [{ id: auth }, { id: validation }]',
});

beforeAll(async () => {
  for (const [position, api] of [V1, V2, V3].entries()) {
    project.write('specs/api.yaml', api);
    await build({ cwd: project.dir, next: position > 0 });
    await transpile(project.service(`v${position + 1}`));
  }
});

/** Starts a version until the test ends, and calls it as one user. */
async function run(version: string, DATABASE_URL: string | undefined, user = 'al') {
  const service = await start(project.service(version), { DATABASE_URL });
  onTestFinished(async () => void (await service.stop('SIGKILL')));
  const token = createSigner({ key: JWT_SECRET, expiresIn: '1h' })({ sub: user });
  const call = (method: string, path: string, json?: object) =>
    service.call(method, `/api${path}`, { token, json });
  const data = async (method: string, path: string, json?: object) => {
    const response = await call(method, path, json);
    expect(response.body.error, service.output).toBeNull();
    return response.body.data;
  };
  return { service, call, data };
}

describe.for(databases)('a generated service on $name', ({ name, available, freshUrl }) => {
  const test = it.skipIf(!available);

  test('reads in v3 what v1 stored, with children and members', async () => {
    // With no URL, each version takes over the development database of the one before.
    const url = name === 'SQLite' ? undefined : await freshUrl();
    const v1 = await run('v1', url);
    const { colour, ...board } = await v1.data('POST', '/boards', { colour: 'teal', size: 3 });
    const at = `/boards/${board.id}`;
    await v1.data('POST', `${at}/members`, { user_id: 'bo', role: 'guest' });
    const members = await v1.data('GET', `${at}/members`);
    const later = await v1.data('POST', `${at}/cards`, { due: '2030-01-01T01:00:00Z' });
    const due = '2030-01-01T09:00:00+09:00';
    const sooner = await v1.data('POST', `${at}/cards`, { due, after: later.id });
    await v1.service.stop();
    await (await run('v2', url)).service.stop();

    const [owner, guest] = await Promise.all([run('v3', url), run('v3', url, 'bo')]);
    expect((await guest.data('GET', '/walls?open=true')).items).toEqual([
      { ...board, shade: 'teal', open: true },
    ]);
    expect((await guest.data('GET', `/walls/${board.id}/cards?sort=due`)).items).toEqual(
      [sooner, later].map(({ board_id, ...card }) => ({ ...card, wall_id: board_id })),
    );
    expect(await owner.data('GET', `/walls/${board.id}/members`)).toEqual(members);
    const taken = await owner.call('POST', '/walls', { shade: 'teal', size: 0.5 });
    expect([taken.status, taken.body.error.details]).toMatchObject([409, [{ field: 'shade' }]]);

    const newest = url ?? `sqlite:${project.service('v3')}/.data/service.db`;
    const older = launch(project.service('v2'), { DATABASE_URL: newest });
    expect(await older.exited).toBe(1);
    expect(older.output.trim()).toMatch(/^.*The database is newer than this service.*$/);
  });

  test('keeps every acknowledged write, and no half of one, after kill -9', async () => {
    const url = await freshUrl();
    const { service, call } = await run('v1', url);
    const acknowledged: string[] = [];
    const write = async () => {
      for (let size = 0; size < 60; size++) {
        const response = await call('POST', '/boards', { colour: 'red', size }).catch(
          () => undefined,
        );
        if (!response) return;
        expect(response.status).toBe(201);
        if (acknowledged.push(response.body.data.id) === 60) service.process.kill('SIGKILL');
      }
    };
    await Promise.all(Array.from({ length: 8 }, write));
    await service.exited;
    expect(service.process.signalCode).toBe('SIGKILL');

    // A board is listed only if its owner's membership was written with it.
    const { items } = await (await run('v1', url)).data('GET', '/boards?size=100');
    expect(items.map(({ id }: any) => id)).toEqual(expect.arrayContaining(acknowledged));
    expect(await countRows(url, 'board')).toBe(items.length);
  });
});

it.skipIf(!canRunPostgres)('a generated service returns 503 while PostgreSQL is down', async () => {
  const server = await PrivatePostgres.create();
  onTestFinished(() => server.remove());
  const { service, call, data } = await run('v1', server.url);
  const board = await data('POST', '/boards', { colour: 'teal', size: 1 });
  const health = async () => {
    const { status, body } = await service.call('GET', '/health');
    return [status, body.database];
  };

  await server.stop();
  for (const response of [
    await call('GET', '/boards'),
    await call('DELETE', `/boards/${board.id}`),
  ]) {
    expect([response.status, response.body.error.code]).toEqual([503, 'service/unavailable']);
  }
  expect(await health()).toEqual([503, 'unhealthy']);

  await server.start();
  expect(await health()).toEqual([200, 'healthy']);
  expect((await data('GET', '/boards')).items).toEqual([board]);
  expect(await service.stop()).toBe(0);
});

async function countRows(url: string, table: string): Promise<number> {
  const sql = `select count(*) as total from ${table}`;
  if (!url.startsWith('sqlite:')) return Number((await query(url, sql))[0].total);
  const database = new Sqlite(url.replace('sqlite:', ''));
  onTestFinished(() => void database.close());
  return database.prepare(sql).pluck().get() as number;
}
