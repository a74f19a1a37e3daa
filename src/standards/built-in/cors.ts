import { corsProbes } from '../probes/cors.js';
import type { Standard } from '../standard.js';
import { forConfig, operationsIn, type ServiceView } from '../view.js';

export const cors: Standard = {
  id: 'cors',
  summary: 'Lets pages from the allowed origins call the service.',
  transforms: 'Response → CrossOriginResponse',
  config: {},
  variables: [
    {
      name: 'ALLOWED_ORIGINS',
      description: 'The origins whose pages may call the service, separated by commas.',
      example: 'http://localhost:5173',
    },
  ],
  breaking: { removed: true },
  replaces: ['cors'],
  scriptedProbes: corsProbes,
  wire: ({ scope }, { service }) => {
    const operations = scope.paths.include.includes('*') ? [] : operationsIn(scope, service);
    const patterns = operations.map(({ path }) => path.replace(/\{[^}]*\}/g, '*'));
    return [
      {
        takesPlatform: true,
        ownsScope: true,
        options: { preflightPaths: [...new Set(patterns)], exposedHeaders: exposedBy(service) },
      },
    ];
  },
};

function exposedBy({ standards, operations }: ServiceView): string[] {
  const ofStandards = standards.flatMap(
    ({ standard, config }) => forConfig(standard.headers?.response, config) ?? [],
  );
  const declared = operations.flatMap(({ responses }) =>
    responses.flatMap(({ headers }) => Object.keys(headers ?? {})),
  );
  const names = new Set([...ofStandards, 'Location', 'Retry-After', ...declared]);
  return [...names].filter((name) => /^[\w-]+$/.test(name));
}
