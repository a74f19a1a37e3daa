import type { Files } from '../../files.js';
import { fileName } from '../../model/names.js';
import type { Service } from '../../model/service.js';
import { featuresOf } from '../../standards/view.js';
import { closureOf } from '../closure.js';
import { customOperationsOf, groupsOf } from '../groups.js';
import { render, renderAll } from '../templates.js';
import { accessFiles } from './access.js';
import { accountTests, operationTests } from './operations.js';
import { TestPlan } from './plan.js';
import { resourceTests } from './resources.js';
import { subjectFile } from './subject.js';

/** The service's own test suite. Paths are relative to the npm project. */
export function testFiles(
  service: Service,
  standardized: boolean,
): { generated: Files; scaffolds: Files; packages: Set<string> } {
  const plan = new TestPlan(service, standardized);
  const [first] = service.resources;
  const get = first && plan.find(first, 'get');
  const views: Record<string, object> = {
    'vitest.config.ts': {},
    'test/README.md': { example: get && { name: first.name, get: get.id } },
    'test/support/index.ts': {},
    'test/service.test.ts': {
      idHeader: standardized && featuresOf(service.standards).requestIdHeader?.toLowerCase(),
      unknownPath: unknownPath(service),
    },
  };
  const written: Files = new Map([
    ...renderAll(views),
    ['test/support/spec.ts', subjectFile(plan)],
    ...suiteFiles(plan),
    ...accessFiles(service),
  ]);
  const { files, packages } = closureOf(written);
  const copied = [...files].filter(([file]) => file.startsWith('test/'));
  const overrides = render('test/custom/overrides.ts', { example: first?.name ?? 'Order' });
  return {
    generated: new Map([...written, ...copied]),
    scaffolds: new Map([['test/custom/overrides.ts', overrides]]),
    packages,
  };
}

/** Longer than any operation's path, so that no parameter can match it. */
export function unknownPath({ operations }: Service): string {
  const longest = operations.reduce((most, { path }) => Math.max(most, path.split('/').length), 1);
  const isOpen = operations.some(({ path }) => /^\/[^/]*\{/.test(path));
  return '/no-such-route'.repeat(isOpen ? longest : 1);
}

function suiteFiles(plan: TestPlan): Files {
  const files: Files = new Map();
  const add = (file: string, all: [title: string, tests: string][]): void => {
    const suites = all
      .map(([title, tests]) => ({ title, tests: tests.trim() }))
      .filter(({ tests }) => tests !== '');
    if (suites.length === 0) return;
    files.set(`test/${file}.test.ts`, render('test/suite.test.ts', { suites }));
  };

  add('accounts/accounts', [['accounts', accountTests(plan)]]);
  for (const resource of plan.service.resources) {
    add(`resources/${fileName(resource.name)}`, [[resource.name, resourceTests(resource, plan)]]);
  }
  for (const [group, operations] of groupsOf(plan.service)) {
    const custom = customOperationsOf(operations);
    add(
      `operations/${group}`,
      custom.map((each) => [each.id, operationTests(each, plan)]),
    );
  }
  return files;
}
