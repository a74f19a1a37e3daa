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
  /** With `sends`, each JSON send gets a region. */
  wrap: 'sends' | 'runtime' | 'none';
  /** Whether the app gets an ERROR_HANDLER region. */
  handlesErrors: boolean;
  setupTakesEnv: boolean;
  /** The command that a finding's remedy names. */
  applyCommand: string;
  style?: Style;
}

/** What the program's own formatter and linter demand, which injected code must not offend. */
export interface Style {
  formatter?: { names: ('prettier' | 'biome')[]; width: number };
  /** ESLint's limit on the length of a line. */
  maxLength?: { rule: string; limit: number; ignoresStrings: boolean };
  sortsImports: boolean;
}

/** The folders in which no generated file has a handler that needs regions. */
const NO_HANDLERS = /^src\/(api\/http|domain|engine|middleware|storage)\//;
const TEST = /\/(__tests__|__mocks__)\/|\.(test|spec)\.\w+$/;

/** A generated service, with paths relative to its package.json. `custom` are the user's files. */
export function serviceTarget(
  wrap: Target['wrap'] = 'sends',
  custom: { has(file: string): boolean } = new Set(),
): Target {
  return {
    entry: 'src/main.ts',
    covers: (file) =>
      file.startsWith('src/') && !TEST.test(file) && (custom.has(file) || !NO_HANDLERS.test(file)),
    modules: { setup: 'src/middleware/setup', response: 'src/middleware/response' },
    importExtension: '.js',
    moduleStyle: 'esm',
    routeStandards: true,
    wrap,
    handlesErrors: true,
    setupTakesEnv: true,
    applyCommand: 'stdgen apply-standards',
  };
}

export function isScript(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);
}
