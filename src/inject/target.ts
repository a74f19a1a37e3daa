import { posix } from 'node:path';

/** The program that standards go into. Paths are keys of its `Files`. */
export interface Target {
  /** Only files below this folder are read. */
  sourceDir: string;
  /** The file that calls `express()`. */
  entry: string;
  /** Holds `setup` and `response`. Its sibling `runtime/` is ours too. */
  middlewareDir: string;
  /** What an import of the middleware ends in, such as `.js`. */
  importExtension: string;
  /** For a file whose own syntax does not tell. */
  moduleStyle: 'esm' | 'commonjs';
  routeStandards: boolean;
  setupTakesEnv: boolean;
}

/** A generated service whose package.json is in `root`. */
export function serviceTarget(root = ''): Target {
  const sourceDir = posix.join(root, 'src');
  return {
    sourceDir,
    entry: `${sourceDir}/main.ts`,
    middlewareDir: `${sourceDir}/middleware`,
    importExtension: '.js',
    moduleStyle: 'esm',
    routeStandards: true,
    setupTakesEnv: true,
  };
}

export function isScript(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);
}

export function isTest(file: string): boolean {
  return /(^|\/)(tests?|__tests__|__mocks__|e2e|cypress)\/|[./-](test|spec)\.\w+$/.test(file);
}

export function isInjectable(file: string, target: Target): boolean {
  if (file === target.entry) return true;
  const within = (folder: string): boolean => folder === '.' || file.startsWith(`${folder}/`);
  return (
    isScript(file) &&
    within(target.sourceDir) &&
    !within(target.middlewareDir) &&
    !within(posix.join(target.middlewareDir, '../runtime')) &&
    // In a service, `handlers/test.ts` may well serve a resource named Test.
    !/(^|\/)(__tests__|__mocks__)\/|\.(test|spec)\.\w+$/.test(file)
  );
}
