import { ts } from 'ts-morph';
import type { Edit, Source } from '../../inject/source.js';
import { isLocal, rewrite } from './rewrite.js';

/** The name of a default export that has none. */
const UNNAMED = 'defaultExport';

/** Rewrites a module with plain `require` and `module.exports`. tsc's output is hard to read. */
export function toCommonJs(module: string): string {
  const exported: string[] = [];
  const text = rewrite(module, (source) =>
    source.tree.statements.flatMap((node) => {
      const { edit, entries = [] } = converted(node, source) ?? {};
      exported.push(...entries);
      return edit ?? [];
    }),
  );
  const strict = text.replace('\n', "\n'use strict';\n\n");
  return `${strict}\nmodule.exports = { ${exported.join(', ')} };\n`;
}

/** The edit of an import or an export, and what it adds to `module.exports`. */
function converted(
  node: ts.Statement,
  source: Source,
): { edit: Edit; entries?: string[] } | undefined {
  const upTo = (end: number, text: string): Edit => ({ start: source.start(node), end, text });
  if (ts.isImportDeclaration(node)) return { edit: upTo(node.end, requireFor(node)) };
  if (ts.isExportDeclaration(node)) return { edit: upTo(node.end, ''), entries: entriesOf(node) };
  if (ts.isExportAssignment(node)) {
    const edit = upTo(node.expression.pos, `const ${UNNAMED} =`);
    return { edit, entries: [`default: ${UNNAMED}`] };
  }
  const [keyword, second] = (ts.canHaveModifiers(node) && ts.getModifiers(node)) || [];
  if (keyword?.kind !== ts.SyntaxKind.ExportKeyword) return undefined;
  const names = ts.isVariableStatement(node)
    ? node.declarationList.declarations.flatMap(({ name }) => namesIn(name))
    : [(node as ts.FunctionDeclaration).name?.text ?? UNNAMED];
  if (second?.kind !== ts.SyntaxKind.DefaultKeyword) {
    return { edit: upTo(keyword.end + 1, ''), entries: names };
  }
  const edit = upTo(second.end + 1, names[0] === UNNAMED ? `const ${UNNAMED} = ` : '');
  return { edit, entries: [`default: ${names[0]}`] };
}

function requireFor(node: ts.ImportDeclaration): string {
  const call = `require(${node.moduleSpecifier.getText()});`;
  const { name, namedBindings } = node.importClause ?? {};
  const targets = name ? [isLocal(node) ? `{ default: ${name.text} }` : name.text] : [];
  if (namedBindings && ts.isNamespaceImport(namedBindings)) targets.push(namedBindings.name.text);
  else if (namedBindings) {
    const bindings = namedBindings.elements.map(({ name: local, propertyName }) =>
      propertyName ? `${propertyName.text}: ${local.text}` : local.text,
    );
    targets.push(`{ ${bindings.join(', ')} }`);
  }
  return targets.map((target) => `const ${target} = ${call}`).join('\n') || call;
}

function entriesOf({ exportClause, moduleSpecifier }: ts.ExportDeclaration): string[] {
  const from = moduleSpecifier && `require(${moduleSpecifier.getText()})`;
  if (!exportClause) return [`...${from}`];
  if (ts.isNamespaceExport(exportClause)) return [`${exportClause.name.text}: ${from}`];
  return exportClause.elements.map(({ name, propertyName = name }) => {
    const value = from ? `${from}.${propertyName.text}` : propertyName.text;
    return value === name.text ? value : `${name.text}: ${value}`;
  });
}

function namesIn(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((each) =>
    ts.isBindingElement(each) ? namesIn(each.name) : [],
  );
}
