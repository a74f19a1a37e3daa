import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { genCode } from '../../../src/index.js';
import { builtProject, projectWith, taskflow } from '../../support/build.js';
import type { Project } from '../../support/project.js';
import { start, transpile, type RunningService } from '../../support/service.js';
import { PASSWORD, User } from '../../support/users.js';
import { clientOf, clientTypeErrors, EXACTLY } from './support.js';

let project: Project;
let service: RunningService;
let client: any;
let api: any;

beforeAll(async () => {
  project = await builtProject(taskflow({ without: ['rate_limit'] }));
  service = await start(project.service());
  client = await clientOf(project);
  const { token } = await User.registered(service);
  api = client.createClient({ baseUrl: service.origin, token: async () => token });
});

afterAll(() => service?.stop());

async function newProject(name = 'Apollo') {
  return { project_id: (await client.unwrap(api.createProject({ body: { name } }))).id };
}

test('a visitor registers, logs in and is known', async () => {
  const visitor = client.createClient({ baseUrl: `${service.origin}/` });
  const body = { email: 'ada@example.com', password: PASSWORD };
  const registered = await visitor.register({ body: { ...body, full_name: 'Ada' } });
  expect(registered).toMatchObject({ ok: true, status: 201, data: { full_name: 'Ada' } });
  expect(await visitor.me()).toMatchObject({
    ok: false,
    status: 401,
    error: { code: 'auth/missing_token' },
  });
  const { data } = await visitor.login({ body });
  const me = await visitor.me({ token: data.access_token, headers: { 'X-Request-ID': 'mine' } });
  expect([me.data, me.requestId]).toEqual([registered.data, 'mine']);
});

test('rows are made, listed, changed and deleted', async () => {
  const params = await newProject();
  for (const priority of [1, 5, 3])
    await api.createTask({ params, body: { title: 'é & ?', priority } });
  const query = { sort: '-priority', size: 2, status: 'todo', page: undefined };
  const { data: page } = await api.listTasks({ params, query });
  expect(page).toMatchObject({
    total: 3,
    items: [{ priority: 5, title: 'é & ?' }, { priority: 3 }],
  });

  const task = { ...params, task_id: page.items[0].id };
  expect((await api.updateTask({ params: task, body: { status: 'done' } })).data.status).toBe(
    'done',
  );
  expect(await api.deleteTask({ params: task })).toMatchObject({
    ok: true,
    status: 204,
    data: undefined,
  });
  expect((await api.getTask({ params: task })).error.code).toBe('resource/not_found');
});

test('a failure has its code and details, and unwrap throws it', async () => {
  const params = await newProject();
  const invalid = await api.createTask({ params, body: { title: '' } });
  expect(invalid.error).toMatchObject({
    code: 'validation/failed',
    details: [{ in: 'body', field: 'title' }],
  });
  await api.createTask({ params, body: { title: 'Open' } });
  await expect(client.unwrap(api.archiveProject({ params }))).rejects.toMatchObject({
    name: 'ResponseError',
    error: { code: 'project/has_open_tasks', details: [{ open: 1 }] },
  });
});

test('a repeat with an idempotency key makes one row', async () => {
  const input = { body: { name: 'Once' }, idempotencyKey: randomUUID() };
  const { data } = await api.createProject(input);
  expect((await api.createProject(input)).data.id).toBe(data.id);
});

test('no path value leads a call to another operation', async () => {
  const params = await newProject();
  for (const task_id of ['..', '.', '', undefined]) {
    await expect(api.deleteTask({ params: { ...params, task_id } })).rejects.toThrow(TypeError);
  }
  for (const task_id of ['../', '%2e%2e', '..?', '{project_id}']) {
    expect((await api.deleteTask({ params: { ...params, task_id } })).ok).toBe(false);
  }
  expect((await api.getProject({ params })).ok).toBe(true);
});

test.each([
  [502, 'text/html', '<h1>Bad gateway</h1>'],
  [200, 'text/html', '<h1>Welcome</h1>'],
  [200, 'application/json', '{"id":1}'],
  [403, 'application/json', '{"message":"Forbidden"}'],
])("a response that is not the service's is thrown: %i %s", async (status, type, text) => {
  const fetch = async () => new Response(text, { status, headers: { 'content-type': type } });
  const call = client.createClient({ baseUrl: service.origin, fetch }).me();
  await expect(call).rejects.toMatchObject({ name: 'ResponseError', response: { status } });
});

test('a call can be aborted', async () => {
  await expect(api.me({ signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  });
});

test('the types follow the spec', () => {
  const usage = `
    import { createClient, unwrap } from './index.js';
    import type { DataOf, ErrorOf, InputOf, Project, TaskInput } from './index.js';
    ${EXACTLY}
    const api = createClient({ baseUrl: '' });
    const params = { project_id: 'p' };
    exactly<Project>()(await unwrap(api.getProject({ params })));
    exactly<TaskInput>()({} as InputOf<'createTask'>['body']);
    exactly<undefined>()(undefined as DataOf<'deleteTask'>);

    const { ok, status, data, error } = await api.archiveProject({ params });
    if (ok) exactly<[200, Project]>()([status, data] as [typeof status, typeof data]);
    else if (error.code === 'project/has_open_tasks') exactly<number>()(error.details[0].open);
    else if (error.code === 'validation/failed') exactly<string[]>()(error.details.map((d) => d.field));

    const rejected: ErrorOf<'login'>['code'] = 'auth/invalid_credentials';
    // @ts-expect-error: not among this operation's errors
    const foreign: ErrorOf<'logout'>['code'] = 'project/archived';
    // @ts-expect-error: the result has not been looked at
    (await api.me()).data.email;
    // @ts-expect-error: no params
    await api.listTasks();
    // @ts-expect-error: no name
    await api.createProject({ body: {} });
    // @ts-expect-error: read-only
    await api.createProject({ body: { name: 'a', archived: true } });
    // @ts-expect-error: not a status
    await api.listTasks({ params, query: { status: 'late' } });
    await api.listProjects({ query: { archived: false, sort: '-name' }, headers: { any: 'thing' } });
  `;
  expect(clientTypeErrors(project, usage)).toEqual([]);
});

describe('other ways to serve', () => {
  // A row that looks like an envelope shows whether the client unwraps by the spec or by guess.
  const fields = { success: { type: 'boolean' }, data: { type: 'string' } };
  const access = { create: 'public', read: 'public' };
  const resources = { Note: { path: '/notes', fields, access } };
  const body = { success: true, data: 'text' };

  test('with cookies, and an operation that response_format excludes', async () => {
    const other = await builtProject({
      standards: [
        { id: 'auth', config: { transport: ['cookie'] } },
        { id: 'response_format', applies_to: { exclude: ['get_note'] } },
        'validation',
      ],
      api: { accounts: {}, resources },
    });
    const running = await start(other.service());
    try {
      let cookies = '';
      const jar = {
        onRequest: ({ request }: any) => void request.headers.set('cookie', cookies),
        onResponse: ({ response }: any) => {
          cookies ||= response.headers
            .getSetCookie()
            .map((each: string) => each.split(';')[0])
            .join('; ');
        },
      };
      const notes = (await clientOf(other)).createClient({
        baseUrl: running.origin,
        middleware: [jar],
      });
      const account = { email: 'ada@example.com', password: PASSWORD };
      await notes.register({ body: account });
      await notes.login({ body: account });
      const { data } = await notes.createNote({ body });
      const params = { note_id: data.id };
      expect((await notes.getNote({ params })).data).toEqual({ ...data, ...body });
      expect((await notes.deleteNote({ params })).status).toBe(204);
      expect((await notes.getNote({ params })).error.code).toBe('resource/not_found');
    } finally {
      await running.stop();
    }
  });

  test('plain', async () => {
    const other = projectWith({ api: { resources } });
    await genCode({ cwd: other.dir });
    await transpile(other.service());
    const running = await start(other.service());
    try {
      const notes = (await clientOf(other)).createClient({ baseUrl: running.origin });
      const { data } = await notes.createNote({ body });
      expect(data).toMatchObject(body);
      expect((await notes.deleteNote({ params: { note_id: data.id } })).error.code).toBe(
        'auth/missing_token',
      );
    } finally {
      await running.stop();
    }
  });
});
