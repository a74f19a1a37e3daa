import type { Files } from '../files.js';
import { fileName, identifier } from '../model/names.js';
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
    files.set(
      `src/custom/hooks/${fileName(name)}.ts`,
      render('src/custom/hooks/resource.ts', { type: schemas.row }),
    );
  }
  for (const { id, method, path } of customOperationsOf(operations)) {
    const view = { id, name: identifier(id), route: `${method} ${path}` };
    files.set(
      `src/custom/operations/${fileName(id)}.ts`,
      render('src/custom/operations/operation.ts', view),
    );
  }
  return files;
}
