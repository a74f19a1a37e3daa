// Where the templates go in an app's `standards/`.
import { API_FILE } from '../../standards/code-module.js';

export const INDEX_FILE = 'index.ts';

/** The app's code, or an organisation's, may import any export of these. */
export const PUBLIC_FILES = ['env.ts', 'middleware/outbound.ts', API_FILE];

/** The exports of the index that the docs promise. Any other is there only if the app names it. */
export const PUBLIC_EXPORTS = ['contextOf', 'ServiceError'];

/** These classes have something for every standard, so they keep only the members that are used. */
export const DIVISIBLE_CLASSES = ['Platform', 'RequestContext'];

/** The members that stay in any case, most of them because `contextOf` shows them to the app. */
export const PUBLIC_MEMBERS = ['constructor', 'requestId', 'caller', 'signal', 'logFields'];

const runtime = (...names: string[]): string[] => names.map((name) => `engine/runtime/${name}.ts`);

/** The small modules behind the three basic standards, by the file that they are merged into. */
export const MERGED: Readonly<Record<string, string[]>> = {
  'engine/core.ts': runtime(
    'caller',
    'call-context',
    'request-context',
    'logger',
    'platform',
    'clock',
    'preformatted-headers',
    'chain',
    'existing-app',
  ),
  'engine/errors.ts': [
    ...runtime('service-error', 'error-format', 'error-catalogue'),
    'domain/catalogue.ts',
    ...runtime('send-error', 'final-handler', 'rejections'),
  ],
  'middleware/response.ts': ['middleware/response.ts', ...runtime('hand-written-body')],
};

export function destinationOf(file: string): string {
  return Object.keys(MERGED).find((merged) => MERGED[merged]?.includes(file)) ?? file;
}
