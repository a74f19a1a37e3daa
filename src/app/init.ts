import { planSpecs } from '../commands/init.js';
import { inProject } from '../commands/project.js';
import { resultOf, type WriteResult } from '../commands/result.js';
import type { Location } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import { standards } from '../standards/registry.js';
import { write } from '../workspace/write.js';
import type { AppOptions } from './apply.js';
import { locateApp, type LocatedApp } from './locate.js';

/** Something of the app's own that does the work of a standard. */
export interface OwnPart {
  /** A package, `error handler` or `request id`. */
  name: string;
  standard: string;
  location: Location;
}

export interface InitAppResult extends WriteResult {
  /** Where `express()` is called. */
  app: Location;
  language: 'TypeScript' | 'JavaScript (ES modules)' | 'JavaScript (CommonJS)';
  own: OwnPart[];
}

const STANDARD_BY_PACKAGE = {
  cors: 'cors',
  helmet: 'security_headers',
  compression: 'compression',
  morgan: 'logging',
  'pino-http': 'logging',
  'express-rate-limit': 'rate_limit',
  'express-jwt': 'auth',
  passport: 'auth',
  'prom-client': 'metrics',
};
/** Express knows an error handler by its four parameters. */
const ERROR_HANDLER = /\(\s*_?e\w*[^(),]*,\s*_\w*|\(\s*_?e\w*[^(),]*,\s*req/.source;
const FOUR_PARAMETERS = new RegExp(
  `(?:${ERROR_HANDLER})[^(),]*(,[^(),]+){2},?\\s*\\)\\s*(=>|[{:])`,
);

/** Writes a cautious transformations.yaml for the Express app in the project folder. */
export function initApp(options: AppOptions = {}): Promise<InitAppResult> {
  return inProject(options, async (root) => {
    const app = locateApp(root, options);
    const own = ownPartsOf(app);
    const specs = new Map([['transformations.yaml', starterFor(own)]]);
    const written = await write(root, options, () => ({
      changes: planSpecs(root, specs, options.force),
      diagnostics: [],
    }));
    return { ...resultOf(written, options), app: app.location, language: languageOf(app), own };
  });
}

function languageOf({ dialect }: LocatedApp): InitAppResult['language'] {
  if (dialect.typescript) return 'TypeScript';
  return dialect.moduleStyle === 'esm' ? 'JavaScript (ES modules)' : 'JavaScript (CommonJS)';
}

function ownPartsOf({ project, entry, members }: LocatedApp): OwnPart[] {
  const signs = Object.entries(STANDARD_BY_PACKAGE).map(([name, standard]) => {
    return { name, standard, pattern: new RegExp(`(from|require\\()\\s*["']${name}["']`) };
  });
  signs.push({ name: 'error handler', standard: 'error_handler', pattern: FOUR_PARAMETERS });
  signs.push({
    name: 'request id',
    standard: 'request_id',
    pattern: /\(\s*["']x-request-id["']\s*,/i,
  });
  return signs.flatMap(({ name, standard, pattern }) => {
    for (const file of [entry, ...members]) {
      const text = project.scripts.get(file) as string;
      const offset = text.search(pattern);
      if (offset >= 0)
        return { name, standard, location: new SourceText(file, text).locate(offset) };
    }
    return [];
  });
}

function starterFor(own: OwnPart[]): string {
  const entries = standards
    .filter(({ needsApi }) => !needsApi)
    .map(({ id, summary, always }) => {
      const part = own.find(({ standard }) => standard === id);
      const advice = always ? 'It keeps running.' : 'Take that out before you enable this.';
      return [
        `  # ${summary}`,
        ...(part ? [`  # The app has its own ${part.name}. ${advice}`] : []),
        `  - id: ${id}`,
        ...(always ? [] : ['    enabled: false']),
        ...(EXAMPLES[id] ?? []).map((line) => `    # ${line}`),
      ].join('\n');
    });
  return `${HEADING}\ntransformations:\n${entries.join('\n\n')}\n`;
}

const HEADING = `# The standards of this app. After a change, run: stdgen apply-standards --app
# Select paths for any of them with applies_to: { include: [/api/*], exclude: [/api/status] }
version: '1.0'
`;

const EXAMPLES: Record<string, string[]> = {
  response_format: [
    'For paths whose JSON must keep its shape:',
    'applies_to: { exclude: [/webhooks/*] }',
  ],
  auth: ['Every path needs a token, except these:', 'applies_to: { exclude: [/login] }'],
  rate_limit: ['config: { rules: [{ limit: 100, window_s: 60, by: ip }] }'],
};
