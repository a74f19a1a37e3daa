import { posix } from 'node:path';
import { packageNameOf, type Files } from '../files.js';
import { API_FILE, type CodeModule } from '../standards/code-module.js';
import { templateText } from './templates.js';

/** Matches only the forms that the templates use. Text from a spec never starts a line. */
const STATIC_IMPORT =
  /^(?:import (?:[^'"\n]* from )?|(?:export (?:type )?[{*][^'"\n]*|\}) from )'([^']+)';$/gm;
/** Only for copied templates: in a rendered file it could match text from a spec. */
const RUN_TIME_IMPORT = /\b(?:import|require|require\.resolve)\(\s*'([\w@./-]+)'/g;

export interface Closure {
  /** The templates and modules that the roots need, by their path in the service. */
  files: Files;
  /** Those that the templates import. */
  packages: Set<string>;
}

/** Follows imports, so that a service gets the code and packages of what it uses and no more. */
export function closureOf(
  roots: Files,
  modules: readonly CodeModule[] = [],
  alsoNeeded: readonly string[] = [],
): Closure {
  const closure: Closure = { files: new Map(), packages: new Set() };
  const follow = (file: string, imports: Iterable<RegExpMatchArray>): void => {
    for (const [, specifier = ''] of imports) {
      if (specifier.startsWith('.'))
        include(posix.join(file, '..', specifier.replace(/\.js$/, '.ts')));
      else if (!specifier.startsWith('node:')) closure.packages.add(packageNameOf(specifier));
    }
  };
  const include = (file: string): void => {
    if (roots.has(file) || closure.files.has(file)) return;
    const module = modules.find((each) => `src/${each.file}` === file);
    if (module) return includeWhole(module);
    const text = templateText(file);
    // Not a template: src/migrate generates the migrations and their index.
    if (text === undefined) return;
    closure.files.set(file, text);
    follow(file, text.matchAll(STATIC_IMPORT));
    follow(file, text.matchAll(RUN_TIME_IMPORT));
  };
  const includeWhole = ({ files }: CodeModule): void => {
    for (const [file, text] of files) {
      closure.files.set(`src/${file}`, text);
      if (text.includes(API_FILE.replace(/ts$/, 'js'))) include(`src/${API_FILE}`);
    }
  };

  for (const [file, text] of roots)
    if (file.endsWith('.ts')) follow(file, text.matchAll(STATIC_IMPORT));
  alsoNeeded.forEach(include);
  return closure;
}
