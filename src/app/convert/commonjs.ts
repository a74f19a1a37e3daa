import { ts } from 'ts-morph';
import type { Edit } from '../../inject/source.js';
import { rewrite } from './rewrite.js';

/** Rewrites a module with plain `require` and `module.exports`. tsc's output is hard to read. */
export function toCommonJs(module: string): string {
  const exported: string[] = [];
  const text = rewrite(module, (source) =>
    source.tree.statements.flatMap((node): Edit[] => {
      const replace = (text: string): Edit[] => [
        { start: source.start(node), end: node.end, text },
      ];
      if (ts.isImportDeclaration(node)) return replace(requireFor(node));
      if (ts.isExportDeclaration(node)) {
        const { elements } = node.exportClause as ts.NamedExports;
        const from = node.moduleSpecifier?.getText();
        for (const { name, propertyName } of elements) {
          exported.push(from ? name.text : entry(name, propertyName));
        }
        // A name that is also imported must not be declared twice.
        const fresh = elements.filter(({ name }) => !importedNames(source.tree).has(name.text));
        const needed = from && fresh.length > 0;
        return replace(needed ? `const { ${bindings(fresh)} } = require(${from});` : '');
      }
      const [keyword] = (ts.canHaveModifiers(node) && ts.getModifiers(node)) || [];
      if (keyword?.kind !== ts.SyntaxKind.ExportKeyword) return [];
      const declarations = ts.isVariableStatement(node)
        ? node.declarationList.declarations
        : [node as ts.FunctionDeclaration];
      for (const { name } of declarations) exported.push((name as ts.Identifier).text);
      return [{ start: source.start(keyword), end: keyword.end + 1, text: '' }];
    }),
  );
  const strict = text.replace('\n', "\n'use strict';\n\n");
  return `${strict}\nmodule.exports = { ${exported.join(', ')} };\n`;
}

function requireFor({ importClause, moduleSpecifier }: ts.ImportDeclaration): string {
  const call = `require(${moduleSpecifier.getText()});`;
  const { name, namedBindings } = importClause ?? {};
  const targets = name ? [name.text] : [];
  if (namedBindings && ts.isNamespaceImport(namedBindings)) targets.push(namedBindings.name.text);
  else if (namedBindings) targets.push(`{ ${bindings(namedBindings.elements)} }`);
  return targets.map((target) => `const ${target} = ${call}`).join('\n') || call;
}

function bindings(elements: readonly (ts.ImportSpecifier | ts.ExportSpecifier)[]): string {
  return elements
    .map(({ name, propertyName }) => (propertyName ? entry(propertyName, name) : name.text))
    .join(', ');
}

function entry(key: ts.ModuleExportName, value?: ts.ModuleExportName): string {
  return value ? `${key.text}: ${value.text}` : key.text;
}

function importedNames({ statements }: ts.SourceFile): Set<string> {
  const lists = statements.filter(ts.isImportDeclaration).map((node) => node.importClause);
  return new Set(
    lists.flatMap((clause) => {
      const list = clause?.namedBindings;
      return list && ts.isNamedImports(list) ? list.elements.map(({ name }) => name.text) : [];
    }),
  );
}
