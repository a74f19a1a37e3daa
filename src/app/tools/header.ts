import { GENERATED_MARK } from '../../workspace/mark.js';
import { passesAsItIs } from '../convert/typescript.js';
import type { Dialect } from '../dialect.js';

/** Each file breaks the second comment's rule, or ESLint would remove the first as unused. */
const ESLINT = '/* eslint-disable */ /* eslint no-restricted-syntax: [2, "Program > *"] */';

/** For Jest, nyc and Vitest, for c8, and for Node's own runner. esbuild keeps only `@preserve`. */
const COVERAGE =
  '/* istanbul ignore file -- @preserve */ /* c8 ignore start */ /* node:coverage disable */';

/** The comments that tell people and the app's tools that a file is not theirs. */
export function headerFor({ typescript }: Dialect): string {
  return [
    `// ${GENERATED_MARK}. Do not edit: change the specs, and apply them again.`,
    ESLINT,
    COVERAGE,
    // TypeScript 4 misses the directive unless a space follows it.
    ...(typescript && passesAsItIs(typescript) ? [] : ['// @ts-nocheck -- checked by stdgen']),
    '\n',
  ].join('\n');
}
