import type { Files } from '../files.js';
import { fileName } from '../model/names.js';
import type { Service } from '../model/service.js';
import { renderAll } from './templates.js';

/** The Dockerfile, a compose file with the servers that the service uses, and standards' files. */
export function deploymentFiles(service: Service, packages: ReadonlySet<string>): Files {
  const view = { name: fileName(service.name), hasRedis: packages.has('ioredis') };
  const files = service.standards.flatMap(({ standard }) => standard.files ?? []);
  return renderAll({
    Dockerfile: {},
    '.dockerignore': {},
    'compose.yaml': view,
    ...Object.fromEntries(files.map((file) => [file, view])),
  });
}
