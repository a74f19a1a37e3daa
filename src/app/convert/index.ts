import { isAbsolute } from 'node:path';
import { ts } from 'ts-morph';
import type { Edit, Source } from '../../inject/source.js';
import { cached } from '../cached.js';
import type { Dialect } from '../dialect.js';
import { toCommonJs } from './commonjs.js';
import { rewrite } from './rewrite.js';
import { forCompiler, withoutPackageTypes } from './typescript.js';

const BLANK_LINE = '//\0';

/**
 * Converts a TypeScript template to the app's language and module style. Returns undefined for
 * a module that has only types, if the app is JavaScript.
 */
export function convert(typescript: string, dialect: Dialect): string | undefined {
  // Compiler options such as `outDir` differ for each app, and make no difference here.
  const style = JSON.stringify({ ...dialect, layout: undefined }, (_key, value: unknown) =>
    typeof value === 'string' && isAbsolute(value) ? undefined : value,
  );
  return cached(['convert', style, typescript], () => converted(typescript, dialect)) || undefined;
}

/**
 * The same for an organisation's code, which may use any syntax and import in cycles. Every file
 * stays, and CommonJS is left to the compiler, whose exports are live bindings.
 */
export function convertOwn(typescript: string, dialect: Dialect): string {
  const text = rewrite(typescript, (source) => withExtension(source, dialect));
  if (dialect.typescript) return forCompiler(text, dialect.typescript);
  return withoutTypes(text, dialect.moduleStyle);
}

function converted(typescript: string, dialect: Dialect): string {
  const text = rewrite(typescript, (source) => withExtension(source, dialect));
  const compiler = dialect.typescript;
  if (compiler)
    return forCompiler(compiler.hidesPackageTypes ? withoutPackageTypes(text) : text, compiler);
  const javascript = withoutTypes(text);
  if (!/^(import|export) /m.test(javascript)) return '';
  return dialect.moduleStyle === 'esm' ? javascript : toCommonJs(javascript);
}

/** Formats a script or a spec in the style of the app's own code. */
export async function format(
  text: string,
  filepath: string,
  layout: Dialect['layout'],
): Promise<string> {
  const prettier = await import('prettier');
  return prettier.format(text, { ...layout, filepath, printWidth: 100 });
}

function withExtension(source: Source, { importExtension, typescript }: Dialect): Edit[] {
  // In JavaScript, `import()` needs the extension that `require` does without.
  const keepsDynamic = !typescript && importExtension === '';
  const specifiers = [
    ...source.tree.statements.map((node) => (node as ts.ImportDeclaration).moduleSpecifier),
    ...source.calls
      .filter((call) => !keepsDynamic && call.expression.kind === ts.SyntaxKind.ImportKeyword)
      .map((call) => call.arguments[0]),
  ];
  return specifiers.flatMap((node) =>
    node && ts.isStringLiteral(node) && /^\..*\.js$/.test(node.text)
      ? [{ start: node.end - '.js"'.length, end: node.end - 1, text: importExtension }]
      : [],
  );
}

function withoutTypes(typescript: string, style: Dialect['moduleStyle'] = 'esm'): string {
  // The compiler keeps comments but not blank lines, so those pass through it as comments.
  const marked = rewrite(typescript, blankLineMarks);
  const { outputText } = ts.transpileModule(marked, {
    fileName: style === 'esm' ? 'module.ts' : 'module.cts',
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      // Node16 keeps `import()`, which is how CommonJS loads an ES module.
      module: style === 'esm' ? ts.ModuleKind.ESNext : ts.ModuleKind.Node16,
      newLine: ts.NewLineKind.LineFeed,
    },
  });
  return outputText.replaceAll(BLANK_LINE, '').replace(/^export \{\};\n/m, '');
}

function blankLineMarks(source: Source): Edit[] {
  const edits: Edit[] = [];
  const visit = (node: ts.Node): void => {
    const isMember = ts.isClassElement(node) || ts.isObjectLiteralElement(node);
    const gap = /^[ \t]*\n(?=\n)/.exec(source.text.slice(node.pos, node.pos + 80))?.[0];
    if (gap && (ts.isStatement(node) || isMember)) {
      const position = node.pos + gap.length;
      edits.push({ start: position, end: position, text: BLANK_LINE });
    }
    ts.forEachChild(node, visit);
  };
  visit(source.tree);
  return edits;
}
