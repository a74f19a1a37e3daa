import { posix } from 'node:path';
import { usesImports } from '../inject/imports.js';
import { Source } from '../inject/source.js';
import { compilerOf, type Compiler } from './compiler.js';
import type { AppProject } from './project.js';

/** An app's language and style, which its generated middleware follows. */
export interface Dialect {
  /** The files' extension, such as `.mts`. */
  extension: string;
  /** The extension in a relative import. */
  importExtension: string;
  moduleStyle: 'esm' | 'commonjs';
  typescript?: Compiler;
  layout: {
    singleQuote: boolean;
    semi: boolean;
    useTabs: boolean;
    tabWidth: number;
    endOfLine?: 'crlf';
  };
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
  const style = importStyle(project, members) ?? (isModulePackage ? 'js' : 'none');
  const importExtension = style === 'ts' ? extension : style === 'js' || isExplicit ? compiled : '';
  return { extension, importExtension, moduleStyle: 'esm', typescript, layout };
}

/** The extension that most of the app's relative imports have, if it has any. */
function importStyle(project: AppProject, members: Set<string>): 'ts' | 'js' | 'none' | undefined {
  const specifiers = [...members].flatMap((file) => {
    const text = (project.scripts.get(file) as string).replace(INJECTED_IMPORTS, '');
    return [...text.matchAll(RELATIVE_IMPORT)].map(([, specifier = '']) => specifier);
  });
  const withExtension = specifiers.filter((specifier) => /\.[cm]?[jt]s$/.test(specifier));
  if (specifiers.length === 0) return undefined;
  if (withExtension.length * 2 < specifiers.length) return 'none';
  return withExtension.some((specifier) => specifier.endsWith('ts')) ? 'ts' : 'js';
}

const INJECTED_IMPORTS = /:IMPORTS:BEGIN[^]*?:IMPORTS:END/;
const RELATIVE_IMPORT = /\bfrom\s*["'](\.[^"']*)(?<!\.json)["']/g;

function layoutOf(text: string): Dialect['layout'] {
  const indent = /[{(]\r?\n(\t| {2,4})\S/.exec(text)?.[1] ?? '  ';
  return {
    singleQuote: !/"express"/.test(text),
    semi: /;\r?$/m.test(text),
    useTabs: indent === '\t',
    tabWidth: Math.max(indent.length, 2),
    ...(text.includes('\r\n') && { endOfLine: 'crlf' }),
  };
}
