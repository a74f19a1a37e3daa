import { secretsProbes } from '../probes/secrets.js';
import type { Standard } from '../standard.js';

const SCHEMES = { aws: 'aws-sm', gcp: 'gcp-sm', azure: 'azure-kv' } as const;
const PREFIXES = ['file', ...Object.values(SCHEMES)].map((scheme) => `${scheme}://`);

export const secrets: Standard<{ providers: (keyof typeof SCHEMES)[] }> = {
  id: 'secrets',
  summary: 'Lets any setting be a reference to a secret, which is fetched once at start.',
  transforms: 'Reference → Setting',
  needsApi: true,
  perRoute: true,
  scope: 'service',
  config: {
    providers: {
      type: 'array',
      items: { enum: Object.keys(SCHEMES) },
      uniqueItems: true,
      default: [],
    },
  },
  fixed: ['providers'],
  resolver: {
    file: 'engine/secrets/resolve.ts',
    isReference: (value) =>
      typeof value === 'string' && PREFIXES.some((each) => value.startsWith(each)),
    sources: ({ providers }) =>
      Object.fromEntries(providers.toSorted().map((name) => [name, SCHEMES[name]])),
  },
  scriptedProbes: secretsProbes,
  wire: () => [],
};
