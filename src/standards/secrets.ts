import type { Standard } from './standard.js';

export const SECRET_SCHEMES = { aws: 'aws-sm', gcp: 'gcp-sm', azure: 'azure-kv' } as const;

export function isSecretReference(value: unknown): boolean {
  const schemes = ['file', ...Object.values(SECRET_SCHEMES)];
  return typeof value === 'string' && schemes.some((scheme) => value.startsWith(`${scheme}://`));
}

export interface SecretsConfig {
  providers: (keyof typeof SECRET_SCHEMES)[];
}

export const secrets: Standard<SecretsConfig> = {
  id: 'secrets',
  summary: 'Lets any setting hold a reference to a secret, which is fetched once at start.',
  transforms: 'Reference → Setting',
  needsApi: true,
  perRoute: true,
  atStart: 'engine/secrets/resolve.ts',
  config: {
    providers: {
      type: 'array',
      items: { enum: Object.keys(SECRET_SCHEMES) },
      uniqueItems: true,
      default: [],
    },
  },
  fixed: ['providers'],
  wire: () => [],
};
