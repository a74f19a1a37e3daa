import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { projectsBelow } from '../../src/status/find.js';
import { Project } from '../support/project.js';
import { APP } from './support.js';

const shared = (folder: string) => ({ [`${folder}/specs/transformations.yaml`]: '' });
const service = (folder: string) => ({ ...shared(folder), [`${folder}/specs/api.yaml`]: '' });
const app = (folder: string) => ({ ...shared(folder), [`${folder}/app.js`]: APP });

function found({ dir }: Project, ...folders: string[]): string[] {
  return projectsBelow(dir, folders).map(
    (each) => `${path.relative(dir, each.dir) || '.'} ${each.kind}`,
  );
}

test('it finds projects of each kind, built or not, and nothing that only looks like one', () => {
  const project = new Project({
    ...service('new'),
    ...app('new/tools/admin'),
    'built/artifacts/v2/build/transformations.yaml': '',
    'built/artifacts/v2/gen/standardization-report.yaml': '',
    ...service('built/artifacts/v2/gen/typescript/fixture'),
    'applied/standardization-report.yaml': '',
    ...service('artifacts/store'),
    ...shared('standards'),
    'standards/tenant/middleware.test.ts': APP,
    ...service('node_modules/package'),
    ...service('.git/copy'),
    'other/specs/openapi.yaml': '',
    'other/artifacts/v1/manifest.json': '{}',
    'plain/app.js': APP,
  });
  expect(found(project, '.')).toEqual([
    'applied hand-written',
    'artifacts/store generated',
    'built generated',
    'new generated',
    'new/tools/admin hand-written',
  ]);
});

test('shared specs at the root do not claim the apps below them', () => {
  const project = new Project({
    ...shared('.'),
    ...app('shop'),
    'mock/package.json': '{ "name": "mock" }',
    'mock/server.js': APP,
  });
  expect(found(project, '.')).toEqual(['shop hand-written']);
});

test('links and overlapping folders list no project twice', () => {
  const project = new Project({ ...service('team/a'), ...service('b') });
  fs.symlinkSync(project.dir, project.path('team/a/loop'));
  fs.symlinkSync('team', project.path('alias'));
  fs.symlinkSync('self', project.path('self'));
  expect(found(project, 'team', 'alias', 'team/a')).toEqual(['team/a generated']);
  expect(found(project, '.', 'team')).toEqual(['b generated', 'team/a generated']);
});

test('a folder that cannot be read is listed, with the cause', () => {
  const project = new Project({ ...service('open'), ...service('closed') });
  const { readdirSync } = fs;
  // Permissions do not stop root, as which CI may run.
  const spy = vi.spyOn(fs, 'readdirSync').mockImplementation((dir: any, options: any) => {
    if (dir !== project.path('closed')) return readdirSync(dir, options) as any;
    throw Object.assign(new Error('EACCES: permission denied'), { syscall: 'scandir' });
  });
  onTestFinished(() => spy.mockRestore());
  expect(found(project, '.')).toEqual(['closed null', 'open generated']);
  expect(projectsBelow(project.dir, ['closed'])[0]?.failure?.message).toMatch(/^EACCES/);
});

test('finding nothing is an error, and so is a folder that is not there', () => {
  const project = new Project({ ...shared('standards'), ...service('a') });
  expect(() => found(project, 'standards')).toThrow('There is no project');
  expect(() => found(project, 'a', 'b')).toThrow('There is no folder');
});
