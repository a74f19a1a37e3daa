import type { Deferred } from '../standards/deferred.js';
import type { Variable } from '../standards/standard.js';
import { redisVariables } from '../standards/variables.js';
import { forConfig } from '../standards/view.js';
import type { Setting } from './effects/types.js';
import type { Service } from './service.js';
import { deferredOf } from './standards/lookup.js';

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
  { name: 'MIGRATE', description: 'off starts without applying migrations.', example: 'on' },
  {
    name: 'KEEP_ALIVE_MS',
    description: 'How long an idle connection is kept; longer than the proxy keeps it.',
    example: '65000',
  },
  {
    name: 'TRUST_PROXY',
    description: 'How many proxies are in front of the service.',
    example: '0',
  },
  { name: 'LOG_LEVEL', description: 'debug (which also logs SQL), info, warn, error or silent.' },
  { name: 'FAST_PATH', description: 'off runs on stock Express and Node.', example: 'on' },
  {
    name: 'STOP_TIMEOUT_MS',
    description: 'How long a stop may take in all, for running requests and jobs.',
    example: '25000',
  },
  {
    name: 'STOP_DELAY_MS',
    description: 'How much of that time it goes on serving while /readyz returns 503.',
    example: '5000',
  },
];

const HEARTBEAT: Variable = {
  name: 'WS_HEARTBEAT_MS',
  description: 'How often each WebSocket is pinged. One that misses a ping is dropped.',
  example: '30000',
};

/** Every environment variable that the service reads. */
export function variablesOf(service: Service): Required<Variable>[] {
  const { standards, settings, resources, jobs = [] } = service;
  const hasEvents = resources.some(({ events }) => events);
  const ofStandards = (isOwn: boolean): Variable[] =>
    standards
      .filter(({ standard }) => !!standard.locate === isOwn)
      .flatMap(({ standard, config }) => forConfig(standard.variables, config) ?? []);
  const all = [
    // A later entry wins, so the service's own meaning of a name stays.
    ...ofStandards(true),
    ...BUILT_IN_VARIABLES,
    ...(hasEvents ? [HEARTBEAT] : []),
    ...(hasEvents || jobs.length > 0 ? redisVariables : []),
    ...ofStandards(false),
    ...settings.map(settingVariable),
  ];
  all.push(...configVariables(deferredOf(service), all));
  return [
    ...new Map(all.map((variable) => [variable.name, { example: '', ...variable }])).values(),
  ];
}

function settingVariable(setting: Setting): Variable {
  const { variable, type, default: fallback, secret, description } = setting;
  const facts = [
    type,
    ...(fallback === undefined ? ['required'] : []),
    ...(secret ? ['secret'] : []),
  ];
  return {
    name: variable,
    description: `${description ?? 'A setting of effects.yaml'} (${facts.join(', ')}).`,
    example: secret ? '' : String(fallback ?? ''),
  };
}

/** The variables in the standards' config. One that is also in `others` keeps its description. */
function configVariables(values: Deferred[], others: Variable[]): Variable[] {
  const uses = values.flatMap((value) => value.references.map((each) => ({ ...each, value })));
  return uses.map(({ name, default: example = '' }) => {
    const own = uses.filter((use) => use.name === name);
    const keys = own.map(({ value: { key, text, parts } }) =>
      parts.length > 1 ? `${key} to ${text}` : key,
    );
    const facts = [
      ...(own.some(({ value }) => value.schema.items) ? ['a list, by commas'] : []),
      ...(own.some((use) => use.default === undefined) ? ['required'] : []),
    ];
    const note = facts.length > 0 ? ` (${facts.join('; ')})` : '';
    const earlier = others.findLast((other) => other.name === name)?.description ?? '';
    const description = `${earlier} Sets ${[...new Set(keys)].join(' and ')}${note}.`.trim();
    return { name, description, example };
  });
}
