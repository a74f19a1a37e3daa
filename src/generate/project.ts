import type { Files } from '../files.js';
import type { Service } from '../model/service.js';
import { deferredOf, maxBodyBytesOf, resolvingStandard } from '../model/standards/lookup.js';
import { variablesOf } from '../model/variables.js';
import { Imported } from '../standards/standard.js';
import { accountSetup } from './accounts.js';
import { featureFiles } from './features.js';
import { Imports } from './imports.js';
import { serverView } from './server.js';
import { tableFeatures } from './table-features.js';
import { renderAll } from './templates.js';
import { configName } from './text.js';

/** The entry points, and the files around the source. */
export function projectFiles(service: Service, standardized: boolean): Files {
  const variables = variablesOf(service);
  const hasSecrets = resolvingStandard(service) !== undefined;
  const maxBodyBytes = maxBodyBytesOf(service);
  const limitName = typeof maxBodyBytes !== 'number' && configName(maxBodyBytes);
  const views: Record<string, object> = {
    'src/server.ts': serverView(service, standardized),
    'src/main.ts': { maxBodyBytes, limitName },
    'src/env.ts': {
      service: service.name,
      accounts: accountSetup(service) ?? false,
      jobs: !!service.jobs?.length && { hasSchedules: hasSchedules(service) },
      hasSecrets,
      hasConfig: deferredOf(service).length > 0,
    },
    ...(service.accounts && { 'src/account.ts': {} }),
    'src/storage/database-schema.ts': databaseSchemaView(service),
    'src/storage/migrate.ts': { hasSecrets },
    'README.md': { service, standardized, variables },
    'docs/errors.md': { errors: service.errors.toSorted((a, b) => a.status - b.status) },
    '.env.example': { variables },
    '.gitignore': {},
    '.prettierignore': {},
  };
  return new Map([...renderAll(views), ...featureFiles(service)]);
}

function databaseSchemaView(service: Service): object {
  const { jobs = [], standards } = service;
  const imports = new Imports('storage');
  const tables = imports.add([
    ...(jobs.length > 0 ? [new Imported('JOBS_TABLE', 'engine/jobs/job-table.ts')] : []),
    ...(hasSchedules(service)
      ? [new Imported('SCHEDULES_TABLE', 'engine/jobs/table-scheduler.ts')]
      : []),
    ...standards.flatMap(({ standard }) => standard.tables ?? []),
  ]);
  const features = tableFeatures(service, imports);
  const systemTables = tables.map(({ name }) => name).join(', ');
  return { imports: imports.statements(), systemTables, features };
}

function hasSchedules({ jobs = [] }: Service): boolean {
  return jobs.some(({ schedule }) => schedule);
}
