import { createHash } from 'node:crypto';
import { cacheProbes } from '../probes/cache.js';
import type { Standard } from '../standard.js';
import { redisVariables } from '../variables.js';
import { isWrite, operationsIn, scopeOfFeature } from '../view.js';
import type { OperationView, ServiceView } from '../view.js';

export const cache: Standard<{ ttl_s: number }> = {
  id: 'cache',
  summary: 'Caches the responses to reads for each caller, until they expire or a write happens.',
  transforms: 'Read → CachedRead',
  perRoute: true,
  inside: { auth: "one caller would get another's responses" },
  actsOn: 'reads',
  config: { ttl_s: { type: 'integer', minimum: 1, maximum: 366 * 86_400, default: 60 } },
  variables: redisVariables,
  headers: { response: ['X-Cache'] },
  scriptedProbes: cacheProbes,
  wire: ({ config, scope }, { service }) => {
    const store = { service: service.name, ttlSeconds: config.ttl_s };
    const headers = operationsIn(scope, service)
      .map((operation) => [operation.id, headersReadBy(operation)] as const)
      .filter(([, names]) => names.length > 0);
    const customWrites = service.operations
      .filter((operation) => operation.implementation.kind === 'custom' && isWrite(operation))
      .map(({ id }) => id);
    return [
      { takesPlatform: true, options: { ...store, contract: contractOf(service), headers } },
      {
        slot: 'outer',
        factory: 'cacheInvalidation',
        takesPlatform: true,
        ownsScope: true,
        options: {
          ...store,
          customWrites,
          ignoredTables: service.accounts ? ['_refresh_tokens'] : [],
        },
      },
    ];
  },
};

/** Changes whenever the same read could get a response of another shape. */
function contractOf(service: ServiceView): string {
  const reads = service.operations
    .filter((operation) => !isWrite(operation))
    .map(({ path, parameters, responses, access }) => [path, parameters, responses, access]);
  const text = JSON.stringify([service.schemas, reads, scopeOfFeature(service, 'envelope')]);
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

function headersReadBy({ parameters }: OperationView): string[] {
  const names = parameters.flatMap(({ name, in: where }) => {
    if (where === 'cookie') return ['cookie'];
    return where === 'header' ? [name.toLowerCase()] : [];
  });
  return [...new Set(names)];
}
