import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { importPath } from '../paths.js';
import { endOfLineAfter, lineEndOf, startOfLineBefore } from './lines.js';
import { isPreamble } from './modules.js';
import { ALL_NAMES, NAMES, type Name } from './names.js';
import { startingIn, type Source } from './source.js';
import { requiredModule } from './syntax.js';
import type { Target } from './target.js';
import type { Writer } from './writer.js';

/** Comments that only count at the top of a file. */
const FILE_PRAGMA = /^\/\s*<|@(ts-(no)?check|flow|jsx|license|file)|^eslint[ -](?!disable-next)/;

export function specifierFor(file: string, name: Name, target: Target): string {
  // Node adds no extension for an ES module, though it does for the CommonJS around it.
  const extension = target.importExtension || (file.endsWith('.mjs') ? '.js' : '');
  return importPath(posix.dirname(file), target.modules[NAMES[name].module] + extension);
}

/** A lint fixer may drop an `/index` that the module's loader does without. */
export function isSameModule(given: string, wanted: string): boolean {
  return given === wanted || `${given}/index` === wanted;
}

/** Adds the IMPORTS region after the file's own imports, and ahead of `firstUse`. */
export function writeImports(
  source: Source,
  writer: Writer,
  locals: ReadonlyMap<Name, string>,
  target: Target,
  firstUse: number,
): void {
  const { statements } = source.tree;
  const esm = usesImports(source) ?? target.moduleStyle === 'esm';
  const quote = /(?:from|require\(|import|^)\s*(["'])/m.exec(source.text)?.[1] ?? "'";
  const byModule = new Map<string, string[]>();
  for (const name of ALL_NAMES) {
    const local = locals.get(name);
    if (!local) continue;
    const path = specifierFor(source.file, name, target).replace(/[^ -~]|['"\\]/g, escaped);
    const entry = local === name ? name : `${name}${esm ? ' as' : ':'} ${local}`;
    byModule.set(path, [...(byModule.get(path) ?? []), entry]);
  }
  const code = [...byModule].map(([path, entries]) => {
    const list = listOf(entries, source, target);
    const from = quote + path + quote;
    return esm ? `import ${list} from ${from}` : `const ${list} = require(${from})`;
  });

  const firstOther = statements.findIndex((node) => node.end > firstUse || !isPreamble(node));
  const preamble = statements.slice(0, Math.max(firstOther, 0));
  const [path = ''] = byModule.keys();
  const next = target.style?.sortsImports ? sortedAfter(path, preamble) : undefined;
  const last = preamble.at(-1);
  const first = next ?? (statements[0] as ts.Statement);
  if (last && !next) writer.after('IMPORTS', last, code);
  else writer.before('IMPORTS', first, code, startOfOwnComments(source, first));
}

/** Has spaces inside its braces unless the file's own imports lack them. */
function listOf(entries: string[], { text }: Source, { style }: Target): string {
  // Where ESLint does the layout, airbnb's rules want a line for each of four names.
  if (entries.length > 3 && style?.maxLength && !style.formatter) {
    const indent = /^(\t| {2,4})(?=\w)/m.exec(text)?.[0] ?? '  ';
    return ['{', ...entries.map((entry) => `${indent}${entry},`), '}'].join(lineEndOf(text));
  }
  const gap = /^(import|const) \{\w.*(from|require)/m.test(text) ? '' : ' ';
  return `{${gap}${entries.join(', ')}${gap}}`;
}

/** The first relative import that sorters put after `path`: farther folders first, then by name. */
function sortedAfter(path: string, preamble: readonly ts.Statement[]): ts.Statement | undefined {
  const depthOf = (specifier: string): number => specifier.split('../').length;
  // An import that is there for its effect may have to come first.
  const start = preamble.findLastIndex((node) => !(node as ts.ImportDeclaration).importClause) + 1;
  return (preamble.slice(start) as ts.ImportDeclaration[]).find((node) => {
    const other = (node.moduleSpecifier as ts.StringLiteral).text;
    return (
      other.startsWith('.') && (depthOf(path) - depthOf(other) || other.localeCompare(path)) > 0
    );
  });
}

/** Whether the file is an ES module, or undefined if neither its name nor its syntax shows that. */
export function usesImports(source: Source): boolean | undefined {
  if (/\.(mjs|[cm]ts)$/.test(source.file)) return true;
  if (source.file.endsWith('.cjs')) return false;
  const isModuleSyntax = (node: ts.Statement): boolean =>
    ts.isImportDeclaration(node) || /^(export|import\s)\b/.test(source.textOf(node));
  if (source.tree.statements.some(isModuleSyntax)) return true;
  const isCommonJs =
    source.calls.some(requiredModule) || /^\s*(module\.)?exports\b/m.test(source.text);
  return isCommonJs ? false : undefined;
}

/** Comments directly above the first statement stay with it. A file header stays at the top. */
function startOfOwnComments(source: Source, statement: ts.Statement): number {
  const { text } = source;
  let start = source.start(statement);
  for (const comment of startingIn(source.comments, { start: 0, end: start }).reverse()) {
    const touches =
      (endOfLineAfter(text, comment.end) ?? start) >= (startOfLineBefore(text, start) ?? start);
    if (!touches || FILE_PRAGMA.test(comment.body)) break;
    start = comment.start;
  }
  return start;
}

/** An escape means the same between any quotes and in any encoding. */
function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
