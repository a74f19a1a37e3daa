import fs from 'node:fs';
import { ts } from 'ts-morph';
import { dependenciesOf, majorOf } from './packages.js';
import type { AppProject } from './project.js';

/** The settings of a TypeScript app's compiler. */
export interface Compiler {
  options: ts.CompilerOptions;
  target: ts.ScriptTarget;
  /** A default import of a CommonJS package works. */
  hasInterop: boolean;
  /** The compiler and the types of Node and Express are as new as the templates need. */
  isCurrent: boolean;
  /** TypeScript 4, which cannot parse the types of some packages. */
  isOld: boolean;
  /** The standards load packages with `require`, which keeps their types from the compiler. */
  hidesPackageTypes: boolean;
}

const MIN_MAJOR = { typescript: 5, '@types/node': 20, '@types/express': 5 };

export function compilerOf(project: AppProject, entry: string): Compiler {
  const packageJson = project.readJson(project.nearest('package.json', entry));
  const ranges = dependenciesOf(packageJson);
  const major = (name: string): number => majorOf(ranges.get(name)) ?? Infinity;
  const options = readOptions(project, entry);
  const { module = ts.ModuleKind.CommonJS } = options;
  const isNodeModule = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  // TypeScript 6 dropped ES5 as the default target, and turned interop on.
  const hasNewDefaults = ranges.has('typescript') && major('typescript') >= 6;
  const ES5 = (ts.ScriptTarget.ES2015 - 1) as ts.ScriptTarget;
  const isOld = major('typescript') < 5;
  const isCommonJs =
    (isNodeModule || module === ts.ModuleKind.CommonJS) &&
    packageJson.type !== 'module' &&
    !entry.endsWith('.mts');
  const isCurrent = Object.entries(MIN_MAJOR).every(([name, min]) => major(name) >= min);
  return {
    options,
    isCurrent,
    isOld,
    hidesPackageTypes: isCommonJs && (isOld || (!isCurrent && !options.skipLibCheck)),
    target: options.target ?? (isNodeModule || hasNewDefaults ? ts.ScriptTarget.ES2022 : ES5),
    hasInterop: options.esModuleInterop ?? (module !== ts.ModuleKind.CommonJS || hasNewDefaults),
  };
}

function readOptions(project: AppProject, entry: string): ts.CompilerOptions {
  const file = project.nearest('tsconfig.json', entry) ?? project.nearest('jsconfig.json', entry);
  // Without a tsconfig.json, a runner such as tsx or Node itself strips the types.
  if (!file) {
    const target = ts.ScriptTarget.ESNext;
    return { target, strict: true, esModuleInterop: true, erasableSyntaxOnly: true };
  }
  const host: ts.ParseConfigFileHost = {
    useCaseSensitiveFileNames: true,
    fileExists: (name) => fs.existsSync(name) && fs.statSync(name).isFile(),
    readFile: (name) => fs.readFileSync(name, 'utf8'),
    readDirectory: () => [],
    getCurrentDirectory: () => project.root.absolute(),
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  };
  return ts.getParsedCommandLineOfConfigFile(project.root.absolute(file), {}, host)?.options ?? {};
}
