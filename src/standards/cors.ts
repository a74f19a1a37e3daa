import type { Service } from '../model/service.js';
import { operationsIn } from './selection.js';
import type { Standard } from './standard.js';

/** The response headers that a page must be let read, by the standard that sets them. */
const HEADERS_BY_STANDARD: Record<string, string[]> = {
  auth: ['WWW-Authenticate', 'X-CSRF-Token'],
  rate_limit: ['RateLimit', 'RateLimit-Limit', 'RateLimit-Remaining', 'RateLimit-Reset'],
  idempotency: ['Idempotent-Replayed'],
  cache: ['X-Cache'],
};

export const cors: Standard = {
  id: 'cors',
  summary: 'Lets pages from the allowed origins call the service.',
  transforms: 'Response → CrossOriginResponse',
  config: {},
  variables: () => [
    {
      name: 'ALLOWED_ORIGINS',
      description: 'The origins whose pages may call the service, separated by commas.',
      example: 'http://localhost:5173',
    },
  ],
  wire: ({ scope }, { service }) => {
    const operations = scope.paths.include.includes('*') ? [] : operationsIn(scope, service);
    const patterns = operations.map(({ path }) => path.replace(/\{[^}]*\}/g, '*'));
    return [
      {
        slot: 'request',
        file: 'cors.ts',
        factory: 'cors',
        takesPlatform: true,
        ownsScope: true,
        options: { preflightPaths: [...new Set(patterns)], exposedHeaders: exposedBy(service) },
      },
    ];
  },
};

function exposedBy({ standards, operations }: Service): string[] {
  const ofStandards = standards.flatMap(({ standard, config }) =>
    standard.id === 'request_id'
      ? [(config as { header: string }).header]
      : (HEADERS_BY_STANDARD[standard.id] ?? []),
  );
  const declared = operations.flatMap(({ responses }) =>
    responses.flatMap(({ headers }) => Object.keys(headers ?? {})),
  );
  const names = new Set([...ofStandards, 'Location', 'Retry-After', ...declared]);
  return [...names].filter((name) => /^[\w-]+$/.test(name));
}
