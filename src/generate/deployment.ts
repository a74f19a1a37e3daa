import type { Files } from '../files.js';
import { fileName } from '../model/names.js';
import type { Service } from '../model/service.js';
import { renderAll } from './templates.js';

/** The service's image, and a compose file with the servers that its packages can talk to. */
export function deploymentFiles(service: Service, packages: ReadonlySet<string>): Files {
  const view = { name: fileName(service.name), hasRedis: packages.has('ioredis') };
  return renderAll({ Dockerfile: {}, '.dockerignore': {}, 'compose.yaml': view });
}
