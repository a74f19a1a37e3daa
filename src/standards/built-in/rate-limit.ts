import { createHash } from 'node:crypto';
import type { OrDeferred } from '../deferred.js';
import { error } from '../errors.js';
import { rateLimitProbes } from '../probes/rate-limit.js';
import type { Scope, Standard } from '../standard.js';
import { redisVariables } from '../variables.js';
import { runsBefore } from '../view.js';

interface Rule {
  operations?: string[];
  limit: OrDeferred<number>;
  window_s: OrDeferred<number>;
  by?: OrDeferred<'ip' | 'user'>;
}

export interface RateLimitConfig {
  rules: Rule[];
}

/** If its health check were rate-limited, an orchestrator would restart a healthy service. */
const ALL_BUT_HEALTH: Scope = {
  operations: { except: [] },
  paths: { include: ['*'], exclude: ['/health'] },
};

export const rateLimit: Standard<RateLimitConfig> = {
  id: 'rate_limit',
  summary: 'Limits how many requests a caller or an address may make.',
  transforms: 'Request → AdmittedRequest',
  config: {
    rules: {
      type: 'array',
      minItems: 1,
      items: {
        type: 'object',
        properties: {
          operations: {
            description: 'Operation ids or paths, with * wildcards. Without it, all.',
            type: 'array',
            items: { type: 'string', minLength: 1 },
            minItems: 1,
          },
          limit: { type: 'integer', minimum: 1, maximum: 1e14, examples: [600] },
          window_s: { type: 'integer', minimum: 1, maximum: 366 * 86_400, examples: [60] },
          by: { enum: ['ip', 'user'], default: 'ip' },
        },
        required: ['limit', 'window_s'],
        additionalProperties: false,
      },
      default: [{ limit: 600, window_s: 60, by: 'ip' }],
    },
  },
  fixed: ['rules.operations'],
  variables: [
    ...redisVariables,
    { name: 'TRUST_PROXY', description: 'How many proxies are in front of the service.' },
  ],
  errors: [
    error('rate_limit/exceeded', 429, [
      'Too many requests',
      '请求过于频繁',
      'リクエストが多すぎます',
    ]),
  ],
  headers: { response: ['RateLimit', 'RateLimit-Limit', 'RateLimit-Remaining', 'RateLimit-Reset'] },
  replaces: ['express-rate-limit'],
  example: ['config: { rules: [{ limit: 100, window_s: 60, by: ip }] }'],
  selectors: ({ rules }) =>
    rules.flatMap(({ operations = [] }, rule) =>
      operations.map((entry, index) => ({ entry, path: ['rules', rule, 'operations', index] })),
    ),
  check: ({ rules }, service) => {
    const countsByUser = rules.some(({ by = 'ip' }) => by !== 'ip');
    if (!countsByUser || !runsBefore('rate_limit', 'auth', service)) return [];
    const message = 'rate_limit runs before auth, where it cannot count by user';
    const remedy = 'Put rate_limit after auth in composition_order.F_api, or use "by: ip".';
    return [{ code: 'standard/invalid-config', path: ['rules'], message, remedy }];
  },
  scriptedProbes: rateLimitProbes,
  wire: ({ config }, { service, scopeOf }) => [
    {
      takesPlatform: true,
      ownsScope: true,
      options: {
        service: service.name,
        insideAuth: runsBefore('auth', 'rate_limit', service),
        rules: config.rules.map(({ operations, limit, window_s, by = 'ip' }) => ({
          tag: operations && tagOf(operations),
          limit,
          windowSeconds: window_s,
          by,
          scope: operations ? scopeOf(operations) : ALL_BUT_HEALTH,
        })),
      },
    },
  ],
};

function tagOf(operations: string[]): string {
  return createHash('sha256').update(JSON.stringify(operations)).digest('hex').slice(0, 6);
}
