import path from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { builtProject, taskflow } from '../support/build.js';
import { scratchFolder } from '../support/project.js';
import { start, type RunningService } from '../support/service.js';
import { PASSWORD, User } from '../support/users.js';

const DATABASE_URL = `sqlite:${path.join(scratchFolder(), 'taskflow.db')}`;
const UNKNOWN_ID = '00000000-0000-4000-8000-000000000000';

let dir: string;
let service: RunningService;
let visitor: User, ada: User, bob: User, cy: User;

beforeAll(async () => {
  dir = (await builtProject(taskflow({ without: ['rate_limit'] }))).service();
  service = await start(dir, { DATABASE_URL });
  visitor = User.anonymous(service);
  [ada, bob, cy] = await Promise.all([1, 2, 3].map(() => User.registered(service)));
});
afterAll(() => service.stop());

const newProject = async (owner = ada) =>
  `/projects/${(await owner.create('/projects', { name: 'P' })).id}`;

describe('accounts', () => {
  const register = (email: string) =>
    visitor.call('POST', '/auth/register', { email, password: PASSWORD, full_name: 'Eve' });
  const login = (email: string, password = PASSWORD) =>
    visitor.call('POST', '/auth/login', { email, password });
  const refresh = (refresh_token: string) =>
    visitor.call('POST', '/auth/refresh', { refresh_token });

  it('registers, logs in and identifies the caller', async () => {
    const registered = await register('Eve@Example.com');
    expect(registered.status).toBe(201);
    expect(Object.keys(registered.data)).toEqual([
      'id',
      'email',
      'full_name',
      'created_at',
      'updated_at',
    ]);

    const { data } = await login('EVE@example.com');
    expect(data).toMatchObject({ token_type: 'Bearer', expires_in: 900 });
    const me = await service.call('GET', '/api/v1/auth/me', { token: data.access_token });
    expect(me.data).toEqual(registered.data);
  });

  it('rejects one of two concurrent registrations with a 409, whatever their letter case', async () => {
    const responses = await Promise.all([
      register('twin@example.com'),
      register('TWIN@example.com'),
    ]);
    expect(responses.map(({ status }) => status).sort()).toEqual([201, 409]);
  });

  it('takes an international address, and each spelling of it as the same', async () => {
    expect((await register('José@Bücher.example')).data.email).toBe('josé@bücher.example');
    for (const email of ['jose\u0301@bu\u0308cher.example', 'JOSÉ@xn--bcher-kva.example']) {
      expect([(await register(email)).status, (await login(email)).status]).toEqual([409, 200]);
    }
    for (const email of ['jo\u200bsé@example.com', 'jo\u00a0sé@example.com', 'josé@']) {
      expect((await register(email)).status).toBe(422);
    }
  });

  it('still finds an account that was stored with its domain in Punycode', async () => {
    const { id } = (await register('old@example.com')).data;
    const database = new Database(DATABASE_URL.slice('sqlite:'.length));
    database.prepare('update _accounts set email = ? where id = ?').run('old@xn--mnch-5qa.de', id);
    database.close();
    for (const email of ['old@xn--mnch-5qa.de', 'old@mönch.de']) {
      expect([(await register(email)).status, (await login(email)).status]).toEqual([409, 200]);
    }
  });

  it('responds alike to a wrong password and an unknown address', async () => {
    await register('known@example.com');
    const [wrong, unknown] = [
      await login('known@example.com', 'nope'),
      await login('nobody@example.com'),
    ];
    expect(wrong).toMatchObject({ status: 401, code: 'auth/invalid_credentials' });
    expect(unknown.body.error).toEqual(wrong.body.error);
  });

  it('rejects a missing token and a bad one', async () => {
    const missing = await visitor.call('GET', '/projects');
    expect(missing).toMatchObject({ status: 401, code: 'auth/missing_token' });
    expect(missing.headers.get('www-authenticate')).toMatch(/^Bearer/);
    const bad = await service.call('GET', '/api/v1/projects', { token: `${ada.token}x` });
    expect(bad).toMatchObject({ status: 401, code: 'auth/invalid_token' });
  });

  it('rotates refresh tokens, and reuse revokes that family alone', async () => {
    await register('rotate@example.com');
    const first = (await login('rotate@example.com')).data.refresh_token;
    const otherDevice = (await login('rotate@example.com')).data.refresh_token;
    const second = (await refresh(first)).data.refresh_token;

    expect(await refresh(first)).toMatchObject({ status: 401, code: 'auth/invalid_token' });
    expect((await refresh(second)).status).toBe(401);
    expect((await refresh(otherDevice)).status).toBe(200);
  });

  it('logs out of one session, or of all', async () => {
    await register('out@example.com');
    const [one, two, three] = await Promise.all(
      [1, 2, 3].map(async () => (await login('out@example.com')).data),
    );
    const logout = (json?: object) =>
      service.call('POST', '/api/v1/auth/logout', { token: one.access_token, json });

    expect((await logout({ refresh_token: one.refresh_token })).status).toBe(204);
    expect((await refresh(one.refresh_token)).status).toBe(401);
    expect((await refresh(two.refresh_token)).status).toBe(200);
    await logout();
    expect((await refresh(three.refresh_token)).status).toBe(401);
  });

  it('logs one line a request, with the caller and no secret', async () => {
    await ada.call('GET', '/auth/me', undefined, { headers: { 'x-request-id': 'find-me' } });
    const lines = () => service.logLines().filter((line) => line.request_id === 'find-me');
    await vi.waitFor(() => expect(lines()).toHaveLength(1), 5000);
    expect(lines()[0]).toMatchObject({
      method: 'GET',
      path: '/api/v1/auth/me',
      status: 200,
      caller: ada.id,
    });
    expect(service.output).not.toContain(PASSWORD);
    expect(service.output).not.toContain(ada.token);
  });
});

describe('projects and tasks', () => {
  it('creates, reads, replaces, updates and deletes a project', async () => {
    const created = await ada.call('POST', '/projects', { name: 'Moon', description: 'Go' });
    expect(created.body).toEqual({
      success: true,
      data: {
        id: expect.any(String),
        name: 'Moon',
        description: 'Go',
        archived: false,
        created_at: expect.any(String),
        updated_at: expect.any(String),
      },
      error: null,
      meta: {
        request_id: created.headers.get('x-request-id'),
        timestamp: expect.stringMatching(/Z$/),
      },
    });
    const project = `/projects/${created.data.id}`;
    expect(created.headers.get('location')).toBe(`/api/v1${project}`);

    expect((await ada.call('GET', project)).data).toEqual(created.data);
    expect((await ada.call('PATCH', project, { name: 'Mars' })).data).toMatchObject({
      name: 'Mars',
      description: 'Go',
    });
    expect((await ada.call('PUT', project, { name: 'Io' })).data).toMatchObject({
      name: 'Io',
      description: null,
    });
    expect(await ada.call('DELETE', project)).toMatchObject({ status: 204, text: '' });
    expect(await ada.call('GET', project)).toMatchObject({
      status: 404,
      code: 'resource/not_found',
    });
  });

  it('gives a task its defaults on POST and PUT, but not on PATCH', async () => {
    const tasks = `${await newProject()}/tasks`;
    const defaults = { status: 'todo', priority: 3, due_on: null, labels: [] };
    const task = await ada.create(tasks, { title: 'T' });
    expect(task).toMatchObject(defaults);

    const changes = { status: 'doing', priority: 1, due_on: '2030-01-31', labels: ['a'] };
    await ada.call('PATCH', `${tasks}/${task.id}`, changes);
    expect((await ada.call('PATCH', `${tasks}/${task.id}`, { title: 'U' })).data).toMatchObject(
      changes,
    );
    expect((await ada.call('PUT', `${tasks}/${task.id}`, { title: 'V' })).data).toMatchObject(
      defaults,
    );
    expect((await ada.call('DELETE', `${tasks}/${task.id}`)).status).toBe(204);
    expect((await ada.call('GET', tasks)).data.total).toBe(0);
  });

  it('rejects a non-member, and lists nothing of the project for them', async () => {
    const project = await newProject();
    const responses = [
      await cy.call('GET', project),
      await cy.call('DELETE', project),
      await cy.call('POST', `${project}/tasks`, { title: 'T' }),
      await cy.call('GET', `${project}/tasks`),
      await cy.call('POST', `${project}/archive`),
    ];
    expect(responses.map(({ status, code }) => [status, code])).toEqual(
      Array(5).fill([403, 'auth/forbidden']),
    );
    expect((await cy.call('GET', '/projects')).data).toEqual({
      items: [],
      total: 0,
      page: 1,
      size: 20,
      pages: 0,
    });
  });

  it.each(['GET', 'PUT', 'PATCH', 'DELETE'])(
    "gives 404 for %s of a task under another project's path",
    async (method) => {
      const task = await ada.create(`${await newProject()}/tasks`, { title: 'Mine' });
      const body = method.startsWith('P') ? { title: 'Yours' } : undefined;
      const response = await bob.call(method, `${await newProject(bob)}/tasks/${task.id}`, body);
      expect(response).toMatchObject({ status: 404, code: 'resource/not_found' });
    },
  );

  it('pages, filters and sorts', async () => {
    const tasks = `${await newProject()}/tasks`;
    for (const [index, priority] of [3, 1, 3, 5, 2].entries()) {
      await ada.create(tasks, {
        title: `t${index}`,
        priority,
        status: index % 2 ? 'done' : 'todo',
      });
    }
    const titles = async (query: string) =>
      (await ada.call('GET', tasks + query)).data.items.map(({ title }: any) => title).join();

    expect((await ada.call('GET', `${tasks}?size=2&page=3`)).data).toMatchObject({
      total: 5,
      page: 3,
      size: 2,
      pages: 3,
    });
    expect(await titles('?size=2&page=2')).toBe('t2,t3');
    expect(await titles('?page=9')).toBe('');
    expect(await titles('?sort=priority')).toBe('t1,t4,t0,t2,t3');
    expect(await titles('?sort=-created_at')).toBe('t4,t3,t2,t1,t0');
    expect(await titles('?status=done&sort=-priority')).toBe('t3,t1');
    const rejected = await ada.call('GET', `${tasks}?size=101&page=0&sort=title&colour=red`);
    expect(rejected.body.error.details.map(({ field }: any) => field).sort()).toEqual([
      'colour',
      'page',
      'size',
      'sort',
    ]);
  });

  it('names every bad field and stores nothing', async () => {
    const tasks = `${await newProject()}/tasks`;
    const response = await ada.call('POST', tasks, {
      priority: 9,
      due_on: '2030-02-30',
      labels: [1],
      id: 'x',
    });
    expect(response).toMatchObject({ status: 422, code: 'validation/failed' });
    expect(
      response.body.error.details.map((each: any) => `${each.in} ${each.field}`).sort(),
    ).toEqual(['body due_on', 'body id', 'body labels.0', 'body priority', 'body title']);
    expect((await ada.call('GET', tasks)).data.total).toBe(0);
    expect((await ada.call('POST', '/projects', { name: 'P', archived: true })).status).toBe(422);
  });

  it('names the first 100 bad fields of a large body, and cuts a long name short', async () => {
    const body = { title: 'T', labels: Array(100_000).fill(1), ['k'.repeat(5000)]: 1 };
    const { details } = (await ada.call('POST', `${await newProject()}/tasks`, body)).body.error;
    expect(details.map(({ field }: any) => field)).toEqual([
      `${'k'.repeat(100)}…`,
      'labels',
      ...Array.from({ length: 98 }, (_, index) => `labels.${index}`),
    ]);
  });

  it('archives through the custom operation, after which the hook rejects new tasks', async () => {
    const project = await newProject();
    const task = await ada.create(`${project}/tasks`, { title: 'Open' });
    expect((await ada.call('POST', `${project}/archive`)).body.error).toEqual({
      code: 'project/has_open_tasks',
      message: 'Finish the 1 open tasks first',
      details: [{ open: 1 }],
    });

    await ada.call('PATCH', `${project}/tasks/${task.id}`, { status: 'done' });
    expect((await ada.call('POST', `${project}/archive`)).data.archived).toBe(true);
    expect((await ada.call('PUT', project, { name: 'Q' })).data.archived).toBe(true);
    const late = await ada.call('POST', `${project}/tasks`, { title: 'Late' });
    expect(late).toMatchObject({
      status: 409,
      body: { error: { message: 'Project Q is archived' } },
    });
  });
});

describe('members', () => {
  it('grants each role its permissions, and revokes them at once', async () => {
    const project = await newProject();
    await ada.create(`${project}/members`, { user_id: bob.id, role: 'member' });
    const task = await bob.create(`${project}/tasks`, { title: 'T' });
    expect((await bob.call('GET', `${project}/tasks`)).data.total).toBe(1);
    expect((await bob.call('DELETE', `${project}/tasks/${task.id}`)).status).toBe(403);
    expect((await bob.call('PATCH', project, { name: 'X' })).status).toBe(403);
    expect((await ada.call('GET', `${project}/members`)).data.items).toEqual([
      { user_id: ada.id, role: 'owner' },
      { user_id: bob.id, role: 'member' },
    ]);

    expect((await ada.call('DELETE', `${project}/members/${bob.id}`)).status).toBe(204);
    expect((await bob.call('GET', `${project}/tasks`)).status).toBe(403);
  });

  it('lets nobody reach above their own role, and keeps the last owner', async () => {
    const members = `${await newProject()}/members`;
    await ada.create(members, { user_id: bob.id, role: 'admin' });
    expect((await bob.call('POST', members, { user_id: cy.id, role: 'owner' })).status).toBe(403);
    expect((await bob.call('DELETE', `${members}/${ada.id}`)).status).toBe(403);
    expect((await ada.call('DELETE', `${members}/${ada.id}`)).status).toBe(409);
    expect((await ada.call('POST', members, { user_id: ada.id, role: 'member' })).status).toBe(409);
    expect((await ada.call('POST', members, { user_id: UNKNOWN_ID, role: 'member' })).status).toBe(
      422,
    );
  });

  it("takes a member's id in upper case", async () => {
    const members = `${await newProject()}/members`;
    const user_id = bob.id.toUpperCase();
    expect((await ada.create(members, { user_id, role: 'member' })).user_id).toBe(bob.id);
    expect((await ada.call('DELETE', `${members}/${user_id}`)).status).toBe(204);
  });

  it('keeps one owner when two leave at once', async () => {
    const members = `${await newProject()}/members`;
    await ada.create(members, { user_id: bob.id, role: 'owner' });
    const responses = await Promise.all(
      [ada, bob].map((user) => user.call('DELETE', `${members}/${user.id}`)),
    );
    expect(responses.map(({ status }) => status).sort()).toEqual([204, 409]);
  });
});

it('keeps its data over a restart', async () => {
  const project = await newProject();
  const task = await ada.create(`${project}/tasks`, { title: 'Stays', labels: ['x'] });
  expect(await service.stop()).toBe(0);

  service = ada.service = await start(dir, { DATABASE_URL });
  expect((await ada.call('GET', `${project}/tasks/${task.id}`)).data).toEqual(task);
  expect((await service.call('GET', '/health')).body).toEqual({
    api: 'healthy',
    database: 'healthy',
  });
});
