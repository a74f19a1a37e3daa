import type { Files } from '../files.js';
import { fileName } from '../model/names.js';
import type { Service } from '../model/service.js';
import { jobScaffolds } from './features.js';
import { customOperationsOf } from './groups.js';
import { render } from './templates.js';

/** The files of `src/custom/`, which are written once and then belong to the user. */
export function scaffoldFiles(service: Service): Files {
  const { prefix, resources, operations } = service;
  const files: Files = new Map([
    ['src/custom/routes.ts', render('src/custom/routes.ts', { prefix })],
    ...jobScaffolds(service),
  ]);
  for (const { name, schemas } of resources) {
    const text = render('src/custom/hooks/resource.ts', { type: schemas.row });
    files.set(`src/custom/hooks/${fileName(name)}.ts`, text);
  }
  for (const { id, method, path } of customOperationsOf(operations)) {
    const text = render('src/custom/operations/operation.ts', { id, route: `${method} ${path}` });
    files.set(`src/custom/operations/${fileName(id)}.ts`, text);
  }
  return files;
}
