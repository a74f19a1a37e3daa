/** The program that standards go into. Paths are keys of its `Files`. */
export interface Target {
  /** The file that calls `express()`. */
  entry: string;
  /** Whether a script may get regions. */
  covers(file: string): boolean;
  /** Where injected code imports from, without extensions. */
  modules: { setup: string; response: string };
  /** What such an import ends in, such as `.js`. */
  importExtension: string;
  /** For a file whose syntax shows neither style. */
  moduleStyle: 'esm' | 'commonjs';
  routeStandards: boolean;
  /** Whether each JSON send gets a region. */
  wrapsSends: boolean;
  setupTakesEnv: boolean;
  /** The command that a finding's remedy names. */
  applyCommand: string;
}

/** The folders without handlers that any release generates. Any other may contain the user's. */
const NO_HANDLERS = /^(api\/http|domain|engine|events|jobs|middleware|runtime|secrets|storage)\//;
const TEST = /\/(__tests__|__mocks__)\/|\.(test|spec)\.\w+$/;

/** A generated service, with paths relative to its package.json. */
export function serviceTarget(wrapsSends = true): Target {
  return {
    entry: 'src/main.ts',
    covers: (file) => {
      const path = file.slice('src/'.length);
      return file.startsWith('src/') && !NO_HANDLERS.test(path) && !TEST.test(path);
    },
    modules: { setup: 'src/middleware/setup', response: 'src/middleware/response' },
    importExtension: '.js',
    moduleStyle: 'esm',
    routeStandards: true,
    wrapsSends,
    setupTakesEnv: true,
    applyCommand: 'stdgen apply-standards',
  };
}

export function isScript(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);
}
