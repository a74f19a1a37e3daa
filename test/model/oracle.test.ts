import { expect, test } from 'vitest';
import { apiDiff } from '../../src/diff/index.js';
import { renderMarkdown } from '../../src/diff/markdown.js';
import { renderText } from '../../src/diff/render.js';
import { accessDocument } from '../../src/generate/access-table.js';
import { accessTables, labelOf } from '../../src/model/oracle/table.js';
import { loadService } from '../../src/pipeline/load.js';
import { projectWith, type TestSpecs } from '../support/build.js';

const serviceOf = (api: object, standards?: TestSpecs['standards']) =>
  loadService(projectWith({ api, standards }).dir, 'specs').service;

/** By row of the table, the callers whose outcome is not 403. */
function cells(api: object, title: string, standards?: TestSpecs['standards']) {
  const { callers, rows } = accessTables(serviceOf(api, standards)).find(
    (each) => each.title === title,
  )!;
  const outcomesOf = (outcomes: unknown[]) =>
    Object.fromEntries(
      callers.map(({ name }, at) => [name, outcomes[at]]).filter(([, each]) => each !== 403),
    );
  return Object.fromEntries(rows.map((row) => [labelOf(row), outcomesOf(row.outcomes)]));
}

const nobody = 401;
const yes = 'allowed';

test('creator needs the parent to be readable, and a role is no rank', () => {
  const Task = {
    parent: 'Project',
    access: { read: 'creator', update: ['member'], delete: ['scope:admin'] },
  };
  const table = cells({ resources: { Project: { roles: ['owner', 'member'] }, Task } }, 'Task');
  expect(table.get_task).toEqual({ nobody, creator: yes });
  expect(table.list_tasks).toEqual({
    nobody,
    creator: yes,
    'Project owner': 'filtered',
    'Project member': 'filtered',
  });
  expect(table.update_task).toEqual({ nobody, 'Project member': yes });
  expect(table.delete_task).toEqual({ nobody, 'scope:admin': yes });
});

test('nobody hands out a role above their own, unless a scope or a parent outranks it', () => {
  const Team = {
    parent: 'Org',
    roles: ['lead', 'dev'],
    access: { members: ['boss', 'lead', 'dev', 'scope:hr'] },
  };
  const table = cells({ resources: { Org: { roles: ['boss'] }, Team } }, 'Team');
  const outranking = { nobody, 'Org boss': yes, 'scope:hr': yes, 'Team lead': yes, creator: yes };
  expect(table['add_team_member (as lead)']).toEqual(outranking);
  expect(table['update_team_member (lead to dev)']).toEqual(outranking);
  expect(table['remove_team_member (dev)']).toEqual({ ...outranking, 'Team dev': yes });
});

test('another tenant finds nothing, and a restore needs the rule for reading too', () => {
  const Note = { tenant_claim: 'org', soft_delete: true, access: { delete: ['scope:admin'] } };
  const table = cells({ resources: { Note } }, 'Note');
  expect(table.get_note).toEqual({ nobody, creator: yes, 'another tenant': 404 });
  expect(table.list_notes).toMatchObject({ creator: yes, 'another tenant': 'filtered' });
  expect(table.list_notes).not.toHaveProperty('no tenant');
  expect(table.delete_note).toEqual({ nobody, 'scope:admin': yes, 'another tenant': 404 });
  expect(table.restore_note).toEqual({ nobody, 'another tenant': 404 });
});

test("an account's rows are its own, and with auth off there is one kind of caller", () => {
  expect(cells({ accounts: {}, resources: { Note: { parent: 'User' } } }, 'Note').get_note).toEqual(
    { nobody, self: yes },
  );
  expect(cells({ resources: { Note: {} } }, 'Note', []).delete_note).toEqual({ nobody: yes });
});

test("access.md has a row for each operation, and a spec's text stays text", () => {
  const api = {
    service: { title: 'A | <b>' },
    resources: { Note: { routes: ['get'], access: { read: ['scope:a|b'] } } },
  };
  const text = accessDocument(serviceOf(api));
  expect(text).toContain('# Who may call what in A \\| \\<b\\>');
  expect(text).toContain('| nobody | stranger | scope:a\\|b | creator | owner of another Note |');
  expect(text).toContain(
    '| get\\_note | GET /api/v1/notes/{note\\_id} | 401 | 403 | **yes** | 403 | 403 |',
  );
});

const project = (more: object = {}, rest: object = {}) => ({
  resources: { Project: { roles: ['owner', 'member'], routes: ['get', 'delete'], ...more } },
  ...rest,
});
const diffOf = (before: object, after: object) =>
  apiDiff({ from: 'a', to: 'b' }, serviceOf(before), serviceOf(after));
const operation = (access: unknown, within?: string) => ({
  operations: {
    act: { route: `POST ${within ? '/projects/{project_id}' : ''}/act`, within, access },
  },
});

test.each([
  [
    'a further role',
    project(),
    project({ access: { delete: ['owner', 'member'] } }),
    ['delete_project: Project member'],
  ],
  ['a narrower rule', project({ access: { delete: ['owner', 'member'] } }), project(), []],
  [
    'a new scope',
    project(),
    project({ access: { delete: ['owner', 'scope:admin'] } }),
    ['delete_project: scope:admin'],
  ],
  [
    'a new role that reads by default',
    project(),
    project({ roles: ['owner', 'member', 'guest'] }),
    ['get_project: Project guest'],
  ],
  [
    'no more tenants',
    project({ tenant_claim: 'org', routes: ['delete'] }),
    project({ routes: ['delete'] }),
    ['delete_project: another tenant', 'delete_project: no tenant'],
  ],
  ['a new public operation', project(), project({}, operation('public')), ['act: nobody']],
  [
    'a new operation for those who could read',
    project(),
    project({}, operation(['member'], 'Project')),
    [],
  ],
  [
    'a new operation for those who could not',
    project(),
    project({}, operation(['scope:x'], 'Project')),
    ['act: scope:x'],
  ],
  [
    'a new list for more readers',
    project({ routes: ['create'] }),
    project({ routes: ['create', 'list'], access: { read: ['owner', 'scope:x'] } }),
    ['list_projects: scope:x'],
  ],
])('diff shows the cells that %s opens', (_, before, after, expected) => {
  const { opened = [] } = diffOf(before, after);
  expect(opened.map(({ operation, caller }) => `${operation}: ${caller}`)).toEqual(expected);
});

test('a rule for a parent opens the cells of its children, which no list of changes shows', () => {
  const withReaders = (read: string[]) => ({
    resources: {
      ...project({ access: { read } }).resources,
      Task: { parent: 'Project', routes: ['get'], access: { read: 'authenticated' } },
    },
  });
  const diff = diffOf(withReaders(['owner']), withReaders(['owner', 'member']));
  const route = 'GET /api/v1/projects/{project_id}/tasks/{task_id}';
  expect(diff.opened).toContainEqual({
    operation: 'get_task',
    route,
    caller: 'Project member',
    was: 403,
  });
  expect(renderText(diff).join('\n')).toContain(
    `  get_task: ${route}\n    Project member (was 403)`,
  );
  expect(renderMarkdown(diff)).toContain('### Wider access');
});
