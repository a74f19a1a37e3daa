import type { Files } from '../../files.js';
import { fileName } from '../../model/names.js';
import { actionOf, type Operation } from '../../model/operation.js';
import type { Resource, Service } from '../../model/service.js';
import { featuresOf } from '../../standards/view.js';
import { closureOf } from '../closure.js';
import { customOperationsOf, groupsOf } from '../groups.js';
import { render, renderAll } from '../templates.js';
import { accessFiles } from './access.js';
import { subjectFile } from './subject.js';
import { accountSuite, operationSuite, resourceSuite, validatedIn, type Suite } from './suites.js';

const CHECKS = {
  accounts: 'AccountChecks',
  operations: 'OperationChecks',
  resources: 'ResourceChecks',
};

/** The service's own test suite. Paths are relative to the npm project. */
export function testFiles(
  service: Service,
  standardized: boolean,
): { generated: Files; scaffolds: Files; packages: Set<string> } {
  const operationsOf = operationsByResource(service);
  const [first] = service.resources;
  const get = first && operationsOf.get(first)?.find((operation) => actionOf(operation) === 'get');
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
    ['test/support/spec.ts', subjectFile(service, operationsOf, standardized)],
    ...suiteFiles(service, operationsOf, standardized),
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

function suiteFiles(
  service: Service,
  operationsOf: ReadonlyMap<Resource, Operation[]>,
  standardized: boolean,
): Files {
  const files: Files = new Map();
  const isValidated = validatedIn(service, standardized);
  const add = (
    kind: keyof typeof CHECKS,
    name: string,
    suites: Suite[],
    resource?: string,
  ): void => {
    const features = suites.flatMap(({ features = [] }) => features);
    const view = { checks: { name: CHECKS[kind], file: kind }, features, resource, suites };
    files.set(`test/${kind}/${name}.test.ts`, render('test/suite.test.ts', view));
  };

  const routes = service.operations.filter(
    ({ implementation }) => implementation.kind === 'account',
  );
  const accounts = accountSuite(routes, isValidated);
  if (accounts.tests.length > 0) add('accounts', 'accounts', [accounts]);
  for (const resource of service.resources) {
    const suite = resourceSuite(resource, operationsOf, isValidated);
    if (suite.tests.length > 0) add('resources', fileName(resource.name), [suite], resource.name);
  }
  for (const [group, operations] of groupsOf(service)) {
    const suites = customOperationsOf(operations).map((each) => operationSuite(each, isValidated));
    if (suites.length > 0) add('operations', group, suites);
  }
  return files;
}

function operationsByResource({ resources, operations }: Service): Map<Resource, Operation[]> {
  const found = new Map(resources.map((resource) => [resource, [] as Operation[]]));
  for (const operation of operations) {
    const { implementation } = operation;
    if (implementation.kind === 'resource') found.get(implementation.resource)?.push(operation);
  }
  return found;
}
