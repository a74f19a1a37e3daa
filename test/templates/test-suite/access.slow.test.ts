import { execa } from 'execa';
import { expect, test } from 'vitest';
import { build } from '../../../src/index.js';
import { projectWith, SERVICE } from '../../support/build.js';
import type { Project } from '../../support/project.js';
import { runSuite } from '../../verify/support.js';

const ENGINE = `${SERVICE}/src/engine/resources`;

async function built(hooks?: string): Promise<Project> {
  const Task = { parent: 'Project', access: { delete: ['owner'] } };
  const project = projectWith({
    api: { resources: { Project: { roles: ['owner', 'member'] }, Task } },
    custom: hooks
      ? {
          'hooks/task.ts': `import { err, forbidden } from '../../domain/index.js';
          export const hooks = { ${hooks} };`,
        }
      : {},
  });
  await build({ cwd: project.dir });
  return project;
}

test('the access tests catch errors that are planted in the engine', async () => {
  const project = await built();
  project.replace(`${ENGINE}/write-rows.ts`, 'resource.access.delete', 'resource.access.get');
  project.replace(`${ENGINE}/read-rows.ts`, ', ...parentColumn(parent)', '');
  project.replace(`${ENGINE}/write-rows.ts`, 'resource.access[action]', '{}');
  const { failed } = await runSuite(project, {}, ['access/task']);
  expect(failed).toEqual([
    expect.stringMatching(/list_tasks[^]*member of another Project: expected 403, got allowed/),
    expect.stringMatching(/replace_task[^]*Project owner: expected allowed, got 403/),
    expect.stringMatching(/update_task[^]*Project owner: expected allowed, got 403/),
    expect.stringMatching(/Project member: expected 403, got allowed\n> DELETE \/api.*\n< 204/),
  ]);
});

test("a hook's denial leaves a cell unproven, and excuses no other cell or action", async () => {
  const project = await built(`
    afterList(_env, { page }) { page.items = []; },
    beforeGet: () => err(forbidden()),
    beforeDelete() {},`);
  project.replace(`${ENGINE}/write-rows.ts`, 'resource.access.delete', 'resource.access.get');
  project.replace(`${ENGINE}/write-rows.ts`, 'resource.access[action]', '{}');
  const { passed, skipped, failed } = await runSuite(project, {}, ['access/task']);
  expect(passed).toEqual(['access to Task create_task']);
  expect(skipped).toEqual(['access to Task list_tasks', 'access to Task get_task']);
  expect(failed.map((each) => /\w+_task/.exec(each)?.[0])).toEqual([
    'replace_task',
    'update_task',
    'delete_task',
  ]);
});

test('a cell can be tried without vitest', async () => {
  const project = await built();
  project.write(
    `${SERVICE}/test/cell.ts`,
    `import { tryCell } from './support/access.js';
    import { Factory } from './support/factory.js';
    import { TestService } from './support/service.js';
    import { subject } from './support/spec.js';
    const service = new TestService(subject);
    const cell = { operation: 'get_task', resource: 'Task', caller: { name: 'stranger' }, expected: 403 };
    const { outcome } = await tryCell({ service, factory: new Factory(service) }, cell);
    await service.reset();
    console.log(JSON.stringify([outcome, Symbol.for('matchers-object') in globalThis]));`,
  );
  const { stdout } = await execa(process.execPath, ['--import', 'tsx', 'test/cell.ts'], {
    cwd: project.service(),
  });
  expect(JSON.parse(stdout)).toEqual([403, false]);
});
