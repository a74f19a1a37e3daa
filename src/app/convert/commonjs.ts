import { ts } from 'ts-morph';
import type { Edit, Source } from '../../inject/source.js';
import { rewrite } from './rewrite.js';

/** Rewrites a template with plain `require` and `module.exports`. tsc's output is hard to read. */
export function toCommonJs(module: string): string {
  const exported: string[] = [];
  const text = rewrite(module, (source) =>
    source.tree.statements.flatMap((node) => {
      const { edit, entries = [] } = converted(node, source) ?? {};
      exported.push(...entries);
      return edit ?? [];
    }),
  );
  return `'use strict';\n\n${text}\nmodule.exports = { ${exported.join(', ')} };\n`;
}

/** The edit of an import or an export, and what it adds to `module.exports`. */
function converted(
  node: ts.Statement,
  source: Source,
): { edit: Edit; entries?: string[] } | undefined {
  const upTo = (end: number, text: string): Edit => ({ start: source.start(node), end, text });
  if (ts.isImportDeclaration(node)) return { edit: upTo(node.end, requireFor(node)) };
  if (ts.isExportDeclaration(node)) return { edit: upTo(node.end, ''), entries: entriesOf(node) };
  const [keyword, second] = (ts.canHaveModifiers(node) && ts.getModifiers(node)) || [];
  if (keyword?.kind !== ts.SyntaxKind.ExportKeyword) return undefined;
  const declarations = ts.isVariableStatement(node)
    ? node.declarationList.declarations
    : [node as ts.FunctionDeclaration];
  const names = declarations.map(({ name }) => (name as ts.Identifier).text);
  return second?.kind === ts.SyntaxKind.DefaultKeyword
    ? { edit: upTo(second.end + 1, ''), entries: [`default: ${names[0]}`] }
    : { edit: upTo(keyword.end + 1, ''), entries: names };
}

export function requireFor(node: ts.ImportDeclaration): string {
  // Jest 26 and older cannot load a name with `node:`.
  const call = `require(${node.moduleSpecifier.getText().replace('node:', '')});`;
  const { name, namedBindings } = node.importClause ?? {};
  const targets = name ? [name.text] : [];
  if (namedBindings && ts.isNamespaceImport(namedBindings)) targets.push(namedBindings.name.text);
  else if (namedBindings) {
    const bindings = namedBindings.elements
      .filter(({ isTypeOnly }) => !isTypeOnly)
      .map(({ name: local, propertyName }) =>
        propertyName ? `${propertyName.text}: ${local.text}` : local.text,
      );
    targets.push(`{ ${bindings.join(', ')} }`);
  }
  return targets.map((target) => `const ${target} = ${call}`).join('\n') || call;
}

function entriesOf({ exportClause, moduleSpecifier }: ts.ExportDeclaration): string[] {
  const from = moduleSpecifier && `require(${moduleSpecifier.getText()})`;
  return (exportClause as ts.NamedExports).elements.map(({ name, propertyName = name }) => {
    const value = from ? `${from}.${propertyName.text}` : propertyName.text;
    return value === name.text ? value : `${name.text}: ${value}`;
  });
}
