import type { Files } from '../files.js';
import { identifier } from '../model/names.js';
import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { contractsFile } from './contracts.js';
import { groupsOf } from './groups.js';
import { render } from './templates.js';

export function apiFiles(service: Service): Files {
  const files: Files = new Map([['src/api/contracts.ts', contractsFile(service)]]);
  const groups = [...groupsOf(service)].map(([file, operations]) => {
    const register = identifier(`register ${file} routes`);
    const handlers = operations.map(handlerView);
    const hasLocation = handlers.some(({ location }) => location);
    files.set(
      `src/api/handlers/${file}.ts`,
      render('src/api/handlers/group.ts', { file, register, handlers, hasLocation }),
    );
    return { file, register };
  });
  return files.set('src/api/routes.ts', render('src/api/routes.ts', { groups }));
}

interface HandlerView {
  name: string;
  operation: string;
  method: string;
  path: string;
  status: number | undefined;
  hasBody: boolean;
  location: boolean;
}

function handlerView({
  id,
  method,
  path,
  responses: [response],
  implementation,
}: Operation): HandlerView {
  return {
    name: identifier(`${id} handler`),
    operation: identifier(id),
    method: method.toLowerCase(),
    path,
    status: response?.status,
    hasBody: response?.content.length !== 0,
    location: implementation.kind === 'resource' && implementation.action === 'create',
  };
}
