import { stringify } from 'yaml';
import { RATE_LIMIT } from '../peers/duties.js';
import { repoFile, SERVICE } from './project.js';

export const DUTIES = stringify({
  transformations: [
    ...['logging', 'metrics', 'security_headers', 'auth', 'validation'].map((id) => ({ id })),
    { id: 'rate_limit', config: { rules: [{ limit: RATE_LIMIT, window_s: 60, by: 'user' }] } },
  ],
});

/** `count` operations with no storage. The last is the one that is measured. */
export function quoteProject(count: number): Record<string, string> {
  const operation = (path: string): object => ({
    route: `GET ${path}/{sku}`,
    params: { sku: { type: 'string', maxLength: 20 } },
    query: { quantity: { type: 'integer', minimum: 1, maximum: 100, default: 1 } },
    output: { sku: { type: 'string' }, quantity: { type: 'integer' }, total: { type: 'number' } },
  });
  const others = Array.from({ length: count - 1 }, (_, index) => [
    `other_${index}`,
    operation(`/area${index % 200}/kind${index}`),
  ]);
  return {
    'specs/transformations.yaml': DUTIES,
    'specs/api.yaml': stringify({
      operations: { ...Object.fromEntries(others), quote: operation('/quotes') },
    }),
    [`${SERVICE}/src/custom/operations/quote.ts`]: `import { ok, type CustomOperation } from '../../domain/index.js';

export const quote: CustomOperation<'quote'> = async (_env, { params: { sku }, query: { quantity } }) =>
  ok({ sku, quantity, total: quantity * 2.5 });
`,
  };
}

/** Six operations to a resource. */
export function resourceProject(count: number): Record<string, string> {
  const resource = (): object => ({
    fields: {
      name: { type: 'string', minLength: 1, maxLength: 100, sort: true },
      note: { type: 'string', optional: true },
      status: { enum: ['open', 'closed'], default: 'open', filter: true },
      rank: { type: 'integer', minimum: 1, maximum: 5 },
      labels: { type: 'array', items: { type: 'string' } },
    },
  });
  const resources = Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`Kind${index}Item`, resource()]),
  );
  return { 'specs/transformations.yaml': DUTIES, 'specs/api.yaml': stringify({ resources }) };
}

/** TaskFlow, but with no cache to hide storage behind, and limits that the load stays under. */
export function taskflowProject({ cache = false } = {}): Record<string, string> {
  const custom = ['hooks/task.ts', 'operations/archive-project.ts'].map(
    (file) => `${SERVICE}/src/custom/${file}`,
  );
  const files = Object.fromEntries(
    ['specs/api.yaml', 'specs/effects.yaml', ...custom].map((file) => [file, repoFile(file)]),
  );
  return {
    ...files,
    'specs/taskflow.yaml': repoFile('specs/transformations.yaml'),
    'specs/transformations.yaml': stringify({
      extends: './taskflow.yaml',
      transformations: [
        { id: 'cache', enabled: cache },
        { id: 'rate_limit', config: { rules: [{ limit: RATE_LIMIT, window_s: 60, by: 'user' }] } },
      ],
    }),
  };
}
