import { Imported, type Standard } from './standard.js';

export interface AuthConfig {
  type: 'jwt' | 'apikey';
  algorithms: string[];
  issuer?: string;
  audience?: string | string[];
  access_ttl_s: number;
  transport: ('bearer' | 'cookie')[];
}

const name = { type: 'string', minLength: 1 } as const;

export const auth: Standard<AuthConfig> = {
  id: 'auth',
  summary: 'Finds out who is calling, and refuses requests that name nobody.',
  transforms: 'Request → AuthenticatedRequest',
  config: {
    type: { enum: ['jwt'], default: 'jwt' },
    algorithms: {
      type: 'array',
      items: { enum: ['HS256', 'HS384', 'HS512'] },
      minItems: 1,
      default: ['HS256'],
    },
    issuer: name,
    audience: { anyOf: [name, { type: 'array', items: name, minItems: 1 }] },
    access_ttl_s: { type: 'integer', minimum: 1, default: 900 },
    transport: { type: 'array', items: { enum: ['bearer'] }, minItems: 1, default: ['bearer'] },
  },
  variables: () => [
    { name: 'JWT_SECRET', description: 'Signs tokens; 32 bytes or more. Required in production.' },
  ],
  errors: () => ['auth/missing_token', 'auth/invalid_token', 'auth/expired_token'],
  wire: ({ config: { algorithms, issuer, audience } }) => [
    {
      slot: 'guard',
      file: 'auth.ts',
      factory: 'auth',
      ownsScope: true,
      options: {
        transports: [new Imported('bearerTransport', 'middleware/auth/credentials.ts')],
        verifier: new Imported('secretVerifier', 'middleware/auth/jwt.ts'),
        rules: { algorithms, ...(issuer && { issuer }), ...(audience && { audience }) },
      },
    },
  ],
};
