import type { Files } from '../files.js';
import type { Setting } from '../model/effects/types.js';
import type { Service } from '../model/service.js';
import { configFor } from '../model/standards/enabled.js';
import { auth } from '../standards/auth.js';
import type { Variable } from '../standards/standard.js';
import { DEFAULT_MAX_BODY_BYTES, validation } from '../standards/validation.js';
import { render } from './templates.js';
import { comment } from './text.js';

const BUILT_IN_VARIABLES: Variable[] = [
  { name: 'PORT', description: 'The port to listen on.', example: '3000' },
  {
    name: 'HOST',
    description: 'The address to listen on; 0.0.0.0 in a container.',
    example: '127.0.0.1',
  },
  {
    name: 'DATABASE_URL',
    description: 'sqlite:PATH or postgres://…; by default a file under .data/.',
  },
  { name: 'DATABASE_POOL_SIZE', description: 'The most connections to PostgreSQL.', example: '10' },
  {
    name: 'TRUST_PROXY',
    description: 'How many proxies stand in front of the service.',
    example: '0',
  },
  { name: 'LOG_LEVEL', description: 'debug, info, warn, error or silent.' },
  {
    name: 'STOP_TIMEOUT_MS',
    description: 'How long running requests get when the service stops.',
    example: '25000',
  },
];

/** The entry points, and the files around the source. */
export function projectFiles(service: Service, standardized: boolean): Files {
  const signing = service.accounts && configFor(service.standards, auth);
  const variables = variablesOf(service);
  const views: Record<string, object> = {
    'src/server.ts': {},
    'src/main.ts': {
      maxBodyBytes:
        configFor(service.standards, validation)?.max_body_bytes ?? DEFAULT_MAX_BODY_BYTES,
    },
    'src/env.ts': {
      tokens: signing && {
        ttlSeconds: signing.access_ttl_s,
        algorithms: signing.algorithms,
        issuer: signing.issuer,
        audience: signing.audience,
      },
    },
    'tsconfig.json': {},
    'README.md': { service, standardized, variables },
    'docs/errors.md': { errors: service.errors.toSorted((a, b) => a.status - b.status) },
    '.env.example': { variables },
    '.gitignore': {},
    '.prettierignore': {},
  };
  // npm leaves some dotfiles out of a package, so their templates go without the dot.
  return new Map(
    Object.entries(views).map(([file, view]) => [file, render(file.replace(/^\./, 'dot-'), view)]),
  );
}

function variablesOf({ standards, settings }: Service): Required<Variable>[] {
  const all = [
    ...BUILT_IN_VARIABLES,
    ...standards.flatMap(({ standard, config }) => standard.variables?.(config) ?? []),
    ...settings.map(settingVariable),
  ];
  return [
    ...new Map(all.map((variable) => [variable.name, { example: '', ...variable }])).values(),
  ];
}

function settingVariable({
  variable,
  type,
  default: fallback,
  secret,
  description,
}: Setting): Variable {
  const facts = [
    type,
    ...(fallback === undefined ? ['required'] : []),
    ...(secret ? ['secret'] : []),
  ];
  return {
    name: variable,
    description: `${description ?? 'A setting of effects.yaml'} (${facts.join(', ')}).`,
    example: secret ? '' : comment(String(fallback ?? '')),
  };
}
