import { randomUUID } from 'node:crypto';
import { idempotencyProbes } from '../probes/idempotency.js';
import { Imported, type Standard } from '../standard.js';
import { redisVariables } from '../variables.js';
import { handlesSession, isWrite, type OperationView, type ServiceView } from '../view.js';

const KEY_HEADER = {
  name: 'Idempotency-Key',
  description: 'A repeat with this key gets the first response.',
};

const storedKeys = new Imported('storedKeys', 'middleware/idempotency/stored-keys.ts');

export const idempotency: Standard<{ ttl_s: number }> = {
  id: 'idempotency',
  summary: 'Runs a write once for each Idempotency-Key, and replays the response for a repeat.',
  transforms: 'Write → RepeatableWrite',
  perRoute: true,
  inside: { auth: "one caller would get another's responses" },
  actsOn: 'writes',
  config: { ttl_s: { type: 'integer', minimum: 1, maximum: 366 * 86_400, default: 86_400 } },
  variables: redisVariables,
  errorsFor: (_config, operation) =>
    takesKey(operation) ? ['resource/conflict', 'validation/failed'] : [],
  headers: {
    request: (_config, operation) => (takesKey(operation) ? [KEY_HEADER] : []),
    response: ['Idempotent-Replayed'],
    probe: (operation) => (isWrite(operation) ? { 'idempotency-key': randomUUID() } : undefined),
  },
  breaking: { removed: true },
  tables: [new Imported('KEYS_TABLE', 'engine/sql/idempotency-keys.ts')],
  scriptedProbes: idempotencyProbes,
  wire: ({ config }, { service, target }) => [
    {
      takesPlatform: true,
      options: {
        service: service.name,
        ttlSeconds: config.ttl_s,
        exempt: service.operations.filter(handlesSession).map(({ id }) => id),
        headers: requiredHeaders(service),
        claims: tenantClaims(service),
        ...(target === 'service' && { durable: storedKeys }),
      },
    },
  ],
};

/** The same key from another tenant is another request. */
function requiredHeaders({ standards }: ServiceView): string[] | undefined {
  const names = standards.flatMap(
    ({ standard, config }) => standard.headers?.required?.(config) ?? [],
  );
  return names.length > 0 ? names.map((name) => name.toLowerCase()) : undefined;
}

function tenantClaims({ resources }: ServiceView): string[] | undefined {
  const claims = new Set(resources.flatMap(({ tenantClaim }) => tenantClaim ?? []));
  return claims.size > 0 ? [...claims] : undefined;
}

function takesKey(operation: OperationView): boolean {
  return isWrite(operation) && !handlesSession(operation);
}
