import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { diagnostic, type Diagnostic, type Location } from '../../diagnostics/diagnostic.js';
import type { SourceText } from '../../diagnostics/source-text.js';
import { packageNameOf, type Files } from '../../files.js';
import { importPath } from '../../paths.js';
import { API_FILE } from '../code-module.js';
import { ModuleSyntax, type Specifier } from './module-syntax.js';

const API = 'stdgen/standard';
const MAX_FILES = 200;

export interface CodeOptions {
  /** Relative to the folder that holds the code. */
  entry: string;
  /** The entry's path in the service, relative to `src/` and without the extension. */
  destination: string;
  /** The packages that it may import, besides Express. */
  packages: readonly string[];
  /** Opens a file of the folder for the import at `from`. It reports why, if it cannot. */
  open(file: string, from?: Location): SourceText | undefined;
}

export interface Code {
  entry: { source: SourceText; syntax: ModuleSyntax };
  /** The entry's, also those that it passes on from another file. */
  exports: string[];
  /** The first place that works only in an ES module. */
  esmOnly?: Location;
  /** As they were written, by their path in the folder. */
  sources: Map<string, SourceText>;
  /** As the service gets them: the entry as NAME.ts, and the others in NAME/. */
  files: Files;
}

/** Reads the entry and all that it imports, without running any. Undefined after an error. */
export function readCode(options: CodeOptions, diagnostics: Diagnostic[]): Code | undefined {
  const { entry, destination, open } = options;
  const placeOf = (file: string): string =>
    file === entry ? `${destination}.ts` : `${destination}/${file}`;
  const queue = new Map<string, Location | undefined>([[entry, undefined]]);
  const files: Files = new Map();
  const known = diagnostics.length;
  const modules = new Map<string, Code['entry']>();

  for (const [file, from] of queue) {
    if (modules.size === MAX_FILES) {
      const message = `More than the limit of ${MAX_FILES} files are imported.`;
      diagnostics.push(diagnostic('spec/limit', from, message, 'Move some into a package.'));
      break;
    }
    const source = open(file, from);
    const syntax = source && parsed(source, diagnostics);
    if (!source || !syntax) continue;
    modules.set(file, { source, syntax });
    let text = '';
    let copied = 0;
    for (const specifier of syntax.specifiers) {
      const location = source.locate(specifier.start);
      const local = specifier.text.startsWith('.') ? localFile(file, specifier.text) : undefined;
      const problem = importProblem(specifier, local, options.packages);
      if (problem) diagnostics.push(diagnostic('standard/import', location, ...problem));
      else if (local && !queue.has(local)) queue.set(local, location);
      const target = local ? placeOf(local) : specifier.text === API && API_FILE;
      if (!target) continue;
      const moved = importPath(posix.dirname(placeOf(file)), target.replace(/\.ts$/, '.js'));
      text += source.text.slice(copied, specifier.start) + moved;
      copied = specifier.end;
    }
    files.set(placeOf(file), text + source.text.slice(copied));
  }
  const first = modules.get(entry);
  if (!first || diagnostics.length > known) return undefined;
  const [esmOnly] = [...modules.values()].flatMap(({ source, syntax: { esmOnly: start } }) =>
    start === undefined ? [] : source.locate(start),
  );
  const sources = new Map([...modules].map(([file, { source }]) => [file, source]));
  return { entry: first, exports: exportsOf(entry, modules), esmOnly, sources, files };
}

function exportsOf(entry: string, modules: Map<string, Code['entry']>): string[] {
  const names: string[] = [];
  const reached = new Set([entry]);
  for (const file of reached) {
    const { exports = [], starExports = [] } = modules.get(file)?.syntax ?? {};
    names.push(...exports.filter((name) => file === entry || name !== 'default'));
    for (const text of starExports) if (text.startsWith('.')) reached.add(localFile(file, text));
  }
  return names;
}

function parsed(source: SourceText, diagnostics: Diagnostic[]): ModuleSyntax | undefined {
  const report = (start: number, cause: string): undefined => {
    const message = `The file is not valid TypeScript: ${cause}`;
    diagnostics.push(diagnostic('standard/syntax', source.locate(start), message, 'Fix it.'));
  };
  try {
    const syntax = new ModuleSyntax(source.text);
    const { error } = syntax;
    return error ? report(error.start, error.message) : syntax;
  } catch (error) {
    if (error instanceof RangeError) return report(0, 'It is nested too deeply.');
    throw error;
  }
}

/** `./a`, `./a.js` and `./a.ts` all mean a.ts. */
function localFile(importer: string, text: string): string {
  return posix.join(posix.dirname(importer), `${text.replace(/\.[jt]s$/, '')}.ts`);
}

function importProblem(
  { text }: Specifier,
  local: string | undefined,
  packages: readonly string[],
): [message: string, remedy: string] | undefined {
  const name = JSON.stringify(text);
  if (local?.startsWith('../') || /^(\/|file:)/.test(text)) {
    return [`${name} is outside this code's folder.`, 'Move that file into the folder.'];
  }
  if (local !== undefined) {
    if (/^[\w./-]+$/.test(local) && !/\.(json|[cm][jt]s|[jt]sx)\.ts$/.test(local)) return undefined;
    return [`${name} cannot be copied.`, 'Import a .ts file named with letters, digits, _ and -.'];
  }
  const needed = packageNameOf(text);
  if (text === API || isBuiltin(text) || needed === 'express') return undefined;
  if (needed === 'stdgen') return ['A service does not depend on stdgen.', `Import only "${API}".`];
  if (packages.includes(needed)) return undefined;
  const remedy =
    'A standard lists it under "packages" in standard.yaml. A formatter cannot use any.';
  return [`The service does not get the package ${JSON.stringify(needed)}.`, remedy];
}
