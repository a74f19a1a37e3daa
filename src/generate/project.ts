import type { Files } from '../files.js';
import type { Service } from '../model/service.js';
import { configFor } from '../model/standards/enabled.js';
import { deferredOf, maxBodyBytesOf } from '../model/standards/lookup.js';
import { variablesOf } from '../model/variables.js';
import { auth, tokenFormat } from '../standards/auth.js';
import { idempotency } from '../standards/idempotency.js';
import { secrets } from '../standards/secrets.js';
import { featureFiles } from './features.js';
import { renderAll } from './templates.js';
import { call, Code, configName } from './text.js';

/** The entry points, and the files around the source. */
export function projectFiles(service: Service, standardized: boolean): Files {
  const variables = variablesOf(service);
  const hasSecrets = configFor(service.standards, secrets) !== undefined;
  const maxBodyBytes = maxBodyBytesOf(service);
  const limitName = typeof maxBodyBytes !== 'number' && configName(maxBodyBytes);
  const views: Record<string, object> = {
    'src/server.ts': { hasEvents: service.resources.some(({ events }) => events) },
    'src/main.ts': { maxBodyBytes, limitName },
    'src/env.ts': {
      tokens: tokenIssuerCall(service),
      jobs: !!service.jobs?.length && { service: service.name },
      hasSecrets,
      hasConfig: deferredOf(service).length > 0,
    },
    'src/storage/database-schema.ts': systemTablesView(service),
    'src/storage/migrate.ts': { hasSecrets },
    'README.md': { service, standardized, variables },
    'docs/errors.md': { errors: service.errors.toSorted((a, b) => a.status - b.status) },
    '.env.example': { variables },
    '.gitignore': {},
    '.prettierignore': {},
  };
  return new Map([...renderAll(views), ...featureFiles(service)]);
}

function systemTablesView({ jobs = [], standards }: Service): object {
  const [hasJobs, storesKeys] = [jobs.length > 0, configFor(standards, idempotency) !== undefined];
  const names = [...(hasJobs ? ['JOBS_TABLE'] : []), ...(storesKeys ? ['KEYS_TABLE'] : [])];
  return { hasJobs, storesKeys, systemTables: names.join(', ') };
}

function tokenIssuerCall({ accounts, standards }: Service): string | undefined {
  const config = accounts && configFor(standards, auth);
  if (!config) return undefined;
  const { access_ttl_s: ttlSeconds, algorithms } = config;
  return call(
    'tokenIssuer',
    [{ ttlSeconds, algorithms, ...tokenFormat(config) }, new Code('platform')],
    2,
    23,
  );
}
