import { isDeepStrictEqual } from 'node:util';
import type { Features } from '../features.js';
import { responseFormatProbes } from '../probes/response-format.js';
import type { Problem, Scope, Standard, Wiring } from '../standard.js';

type Wrap = NonNullable<Features['wrap']>;

const WIRINGS: Record<Wrap, Wiring[]> = {
  sends: [{ file: 'response.ts' }],
  runtime: [{ file: 'response/runtime.ts', factory: 'wrapAtRuntime' }],
  none: [],
};

const EVERYWHERE: Scope = { operations: { except: [] }, paths: { include: ['*'], exclude: [] } };

const UNUSED_SCOPE: Problem = {
  code: 'standard/no-effect',
  path: ['wrap'],
  message: 'With "wrap: none" nothing is wrapped, so applies_to has no effect.',
  remedy: 'Remove applies_to.',
};

export const responseFormat: Standard<{ wrap: Wrap }> = {
  id: 'response_format',
  summary: 'Puts every JSON response in one envelope.',
  transforms: 'Body → Envelope',
  always: true,
  config: { wrap: { type: 'string', enum: Object.keys(WIRINGS), default: 'sends' } },
  fixed: ['wrap'],
  provides: ({ wrap }) => (wrap === 'none' ? { wrap } : { wrap, envelope: true }),
  breaking: {
    added: true,
    removed: true,
    config: { wrap: (before, after) => before === 'none' || after === 'none' },
  },
  example: [
    'For the same envelope with no send edited:',
    'config: { wrap: runtime }',
    'For paths whose JSON must keep its shape:',
    'applies_to: { exclude: [/webhooks/*] }',
  ],
  keepResponses: ['# Bodies pass as they are. "runtime" wraps them.', 'config:', '  wrap: none'],
  check: ({ wrap }, { standards }) => {
    const scope = standards.find(({ standard }) => standard.id === responseFormat.id)?.scope;
    return wrap === 'none' && !isDeepStrictEqual(scope, EVERYWHERE) ? [UNUSED_SCOPE] : [];
  },
  scriptedProbes: responseFormatProbes,
  wire: ({ config }) => WIRINGS[config.wrap],
};
