import type { Files } from '../files.js';
import { fileName } from '../model/names.js';
import type { Service } from '../model/service.js';
import { jobScaffolds } from './features.js';
import { customOperationsOf } from './groups.js';
import { LIFECYCLE_FILE, USER_HOOKS_FILE } from './layout.js';
import { render } from './templates.js';

/** The files of `src/custom/`, which are written once and then belong to the user. */
export function scaffoldFiles(service: Service): Files {
  const { prefix, accounts, resources, operations } = service;
  const files: Files = new Map([
    ['src/custom/routes.ts', render('src/custom/routes.ts', { prefix })],
    [LIFECYCLE_FILE, render(LIFECYCLE_FILE)],
    ...jobScaffolds(service),
  ]);
  if (accounts) files.set(USER_HOOKS_FILE, render(USER_HOOKS_FILE));
  for (const { name, type } of resources) {
    const text = render('src/custom/hooks/resource.ts', { type });
    files.set(`src/custom/hooks/${fileName(name)}.ts`, text);
  }
  for (const { id, method, path } of customOperationsOf(operations)) {
    const text = render('src/custom/operations/operation.ts', { id, route: `${method} ${path}` });
    files.set(`src/custom/operations/${fileName(id)}.ts`, text);
  }
  return files;
}
