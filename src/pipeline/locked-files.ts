import { posix } from 'node:path';
import { SERVICE_DIR, within } from '../files.js';
import { closureOf } from '../generate/closure.js';
import { isContainer } from '../json.js';
import type { OptOut } from '../model/locks/opt-outs.js';
import type { Service } from '../model/service.js';
import { codeModulesOf } from '../model/standards/lookup.js';
import { wiringsOf } from '../model/standards/wiring.js';
import { CodeModule } from '../standards/code-module.js';
import { destinationOf } from '../standards/own/describe.js';
import { Imported } from '../standards/standard.js';

// Paths are relative to the service's `src/`. One that ends in a slash is a folder.

/** These install the standards, give them their config, or decide which of them a request meets. */
const FOR_ALL = [
  'server.ts',
  'main.ts',
  'env.ts',
  'middleware/setup.ts',
  'domain/config.ts',
  'api/routes.ts',
  'api/contracts.ts',
  'engine/http/api.ts',
  'engine/http/fast-path.ts',
  'engine/http/http-server.ts',
  'engine/http/layers.ts',
  'engine/http/lifecycle.ts',
  'engine/http/route-tree.ts',
  'engine/http/router.ts',
  'engine/http/serve.ts',
  'engine/runtime/config-reader.ts',
];

/** These run every standard, so what they import counts too. */
const RUNNERS = ['engine/pipeline/pipeline.ts', 'engine/pipeline/scope.ts'];

/** These issue tokens, pass on the caller, and state and check the access rules. */
const FOR_ACCESS = [
  'api/handlers/',
  'domain/accounts.ts',
  'domain/operations/',
  'domain/relations.ts',
  'domain/resources.ts',
  'engine/accounts/',
  'engine/events/',
  'engine/http/env-for.ts',
  'engine/http/files/upload.ts',
  'engine/http/perform.ts',
  'engine/resources/',
  'engine/sql/features/tenant.ts',
];

/** These pass each storage call through the interceptors. */
const FOR_STORAGE = ['engine/sql/database.ts', 'engine/sql/sql-database.ts'];

/** These put a standard's values on `Env`. */
const FOR_VALUES = [
  'domain/env.ts',
  'engine/http/env-for.ts',
  'engine/resources/core-env.ts',
  'engine/runtime/env-values.ts',
];

/** The adopted files that enforce a locked standard. `adopted` is relative to the version. */
export function lockedAdoptions(service: Service, adopted: { file: string }[]): OptOut[] {
  if (adopted.length === 0) return [];
  return (service.locks ?? []).flatMap((lock) => {
    const paths = pathsOf(lock.standard, service).map((path) => `${SERVICE_DIR}/src/${path}`);
    return adopted
      .filter(({ file }) => paths.some((path) => isAt(path, file)))
      .map(({ file }) => file.slice(SERVICE_DIR.length + 1))
      .map((file): OptOut => ({ kind: 'adopted', lock, location: { file, line: 1, column: 1 } }));
  });
}

function pathsOf(id: string, service: Service): string[] {
  const applied = service.standards.find(({ standard }) => standard.id === id);
  if (!applied) return FOR_ALL;
  const { code, resolver, scope, tables, values = [] } = applied.standard;
  const wirings = wiringsOf(service, 'service').filter((each) => each.applied === applied);
  const entries = [
    ...RUNNERS,
    ...(code ? ['engine/pipeline/create-step.ts'] : []),
    ...(resolver ? [resolver.file] : []),
    ...wirings.map(({ file }) => posix.join('middleware', file)),
    ...filesIn([code?.(), tables, applied.config, wirings.map(({ options }) => options)]),
  ];
  const roots = entries.map((file) => `src/${file}`);
  const { files } = closureOf(new Map(), codeModulesOf(service), roots);
  return [
    ...FOR_ALL,
    `${destinationOf(id)}/`,
    ...entries,
    ...within('src', files).keys(),
    ...(scope === 'access' ? FOR_ACCESS : []),
    ...(wirings.some(({ slot }) => slot === 'storage') ? FOR_STORAGE : []),
    ...(values.length > 0 ? FOR_VALUES : []),
  ];
}

function filesIn(value: unknown): string[] {
  if (value instanceof Imported || value instanceof CodeModule) return [value.file];
  return isContainer(value) ? Object.values(value).flatMap(filesIn) : [];
}

function isAt(path: string, file: string): boolean {
  return path.endsWith('/') ? file.startsWith(path) : file === path;
}
