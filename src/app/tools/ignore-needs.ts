// The tools that nothing inside `standards/` can keep out, and how their configs take an entry.
import { ts } from 'ts-morph';
import { initializerOf } from '../../inject/bindings.js';
import { indentOf } from '../../inject/layout.js';
import { lineEndOf, startOfLineBefore } from '../../inject/lines.js';
import { Source } from '../../inject/source.js';
import { dottedName, isAssignment, withoutWrappers } from '../../inject/syntax.js';
import { itemInsertion, type Insertion } from '../json-edit.js';
import type { Tools } from './detect.js';

/** Says what to insert for ignoring the paths. Undefined if the text's form is not understood. */
type Insert = (text: string, paths: string[], file: string) => Insertion | undefined;

/** These read only scripts, with a current parser, and respect `eslint-disable`. */
const PLAIN_PACKAGES = [
  /^(node:|eslint\/config$|@eslint\/js$|globals$|@?typescript-eslint|@stylistic\/|@vitest\/)/,
  /^eslint-(config|plugin)-(prettier|import|n|jest|mocha|promise|simple-import-sort)(\/|$)/,
];
const IGNORES_COMMENTS = /noInlineConfig|ecmaVersion\W+(\d|1[0-2]|201\d|202[01])\b/;

/** By config file. */
export function ignoreNeedsOf({ flatEslint, prettier, biome }: Tools): Map<string, Insert> {
  const needs = new Map<string, Insert>();
  if (flatEslint && !isPlain(flatEslint.text)) needs.set(flatEslint.file, intoFlatConfig);
  if (prettier?.isForced) needs.set('.prettierignore', intoIgnoreFile);
  if (biome?.major === 1) {
    needs.set(biome.file, (text, [folder = '']) => itemInsertion(text, 'files', 'ignore', folder));
  }
  return needs;
}

function isPlain(config: string): boolean {
  const imported = [...config.matchAll(/(?:from|require\(|import\()\s*["']([^"']+)/g)];
  return (
    !IGNORES_COMMENTS.test(config) &&
    imported.every(([, name = '']) => PLAIN_PACKAGES.some((pattern) => pattern.test(name)))
  );
}

function intoIgnoreFile(text: string, [folder]: string[]): Insertion {
  const pattern = `/${folder}/`.replace(/[*?[\\]/g, '\\$&');
  return { at: 0, text: pattern + lineEndOf(text) };
}

function intoFlatConfig(text: string, paths: string[], file: string): Insertion | undefined {
  return Source.with(file, text, (source) => {
    const list = source.syntaxError ? undefined : configsIn(exportOf(source));
    if (!list || paths.some((path) => !/^[\w./@ -]+$/.test(path))) return undefined;
    const quote = /(?:from|require\()\s*(["'])/.exec(text)?.[1] ?? "'";
    const entry = `{ ignores: [${paths.map((path) => quote + path + quote).join(', ')}] }`;
    const last = list.at(-1);
    const hasOwnLine = last && startOfLineBefore(source.text, source.start(last)) !== undefined;
    const gap = hasOwnLine ? lineEndOf(text) + indentOf(source, last) : ' ';
    // The source's positions do not count a BOM.
    const at = (last?.end ?? list.pos) + text.length - source.text.length;
    return { at, text: last ? `,${gap}${entry}` : entry };
  });
}

function exportOf({ tree }: Source): ts.Expression | undefined {
  const exported = tree.statements.map((node) => {
    if (ts.isExportAssignment(node)) return node.expression;
    if (!ts.isExpressionStatement(node) || !isAssignment(node.expression)) return undefined;
    return dottedName(node.expression.left) === 'module.exports'
      ? node.expression.right
      : undefined;
  });
  return exported.find(Boolean);
}

/** The list of config objects: an array, or the arguments of a function that takes any number. */
function configsIn(exported: ts.Expression | undefined): ts.NodeArray<ts.Expression> | undefined {
  const value = exported && (initializerOf(exported) ?? withoutWrappers(exported));
  if (value && ts.isArrayLiteralExpression(value)) return value.elements;
  if (!value || !ts.isCallExpression(value)) return undefined;
  if (!/(^|\.)(config|defineConfig|antfu)$/.test(dottedName(value.expression) ?? ''))
    return undefined;
  const [first, second] = value.arguments;
  return first && !second && ts.isArrayLiteralExpression(first) ? first.elements : value.arguments;
}
