import { posix } from 'node:path';
import { usesImports } from '../inject/imports.js';
import { Source } from '../inject/source.js';
import { compilerOf, type Compiler } from './compiler.js';
import type { AppProject } from './project.js';

/** How an app is written, and so how its middleware is to be. */
export interface Dialect {
  /** Of the files, such as `.mts`. */
  extension: string;
  /** Of an import of one of them. */
  importExtension: string;
  moduleStyle: 'esm' | 'commonjs';
  typescript?: Compiler;
  layout: { singleQuote: boolean; semi: boolean; useTabs: boolean; tabWidth: number };
}

export function dialectOf(project: AppProject, entry: string, members: Set<string>): Dialect {
  const text = project.scripts.get(entry) as string;
  const extension = posix.extname(entry).replace(/x$/, '');
  const isModulePackage =
    project.readJson(project.nearest('package.json', entry)).type === 'module';
  const layout = layoutOf(text);
  const isExplicit = extension.length > 3;

  if (extension.endsWith('js')) {
    const esm = Source.with(entry, text, usesImports) ?? isModulePackage;
    const importExtension = esm || isExplicit ? extension : '';
    return { extension, importExtension, moduleStyle: esm ? 'esm' : 'commonjs', layout };
  }
  const compiled = extension.replace('ts', 'js');
  const typescript = compilerOf(project, entry);
  const habit = importHabit(project, members) ?? (isModulePackage ? 'js' : 'none');
  const importExtension = habit === 'ts' ? extension : habit === 'js' || isExplicit ? compiled : '';
  return { extension, importExtension, moduleStyle: 'esm', typescript, layout };
}

/** How the app ends imports of its own scripts, if it has any. */
function importHabit(project: AppProject, members: Set<string>): 'ts' | 'js' | 'none' | undefined {
  const specifiers = [...members].flatMap((file) => {
    const text = (project.scripts.get(file) as string).replace(OUR_IMPORTS, '');
    return [...text.matchAll(RELATIVE_IMPORT)].map(([, specifier = '']) => specifier);
  });
  const withExtension = specifiers.filter((specifier) => /\.[cm]?[jt]s$/.test(specifier));
  if (specifiers.length === 0) return undefined;
  if (withExtension.length * 2 < specifiers.length) return 'none';
  return withExtension.some((specifier) => specifier.endsWith('ts')) ? 'ts' : 'js';
}

const OUR_IMPORTS = /:IMPORTS:BEGIN[^]*?:IMPORTS:END/;
const RELATIVE_IMPORT = /\bfrom\s*["'](\.[^"']*)(?<!\.json)["']/g;

function layoutOf(text: string): Dialect['layout'] {
  const indent = /[{(]\r?\n(\t| {2,4})\S/.exec(text)?.[1] ?? '  ';
  return {
    singleQuote: !/"express"/.test(text),
    semi: /;\r?$/m.test(text),
    useTabs: indent === '\t',
    tabWidth: Math.max(indent.length, 2),
  };
}
