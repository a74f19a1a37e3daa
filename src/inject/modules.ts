import { ts } from 'ts-morph';
import { declarationOf } from './bindings.js';
import { dottedName, requiredModule, withoutWrappers } from './syntax.js';

/** The module that a declaration imports or requires its value from. */
export function moduleOfDeclaration(declaration: ts.Node): string | undefined {
  const owner = ts.findAncestor(
    declaration,
    (node) =>
      ts.isImportDeclaration(node) ||
      ts.isImportEqualsDeclaration(node) ||
      ts.isVariableDeclaration(node) ||
      ts.isFunctionLike(node),
  );
  if (!owner) return undefined;
  if (ts.isImportDeclaration(owner)) return (owner.moduleSpecifier as ts.StringLiteral).text;
  if (ts.isImportEqualsDeclaration(owner) && ts.isExternalModuleReference(owner.moduleReference)) {
    return (owner.moduleReference.expression as ts.StringLiteral).text;
  }
  return ts.isVariableDeclaration(owner) && owner.initializer
    ? loadedModule(owner.initializer)
    : undefined;
}

/** Where an imported value comes from. `name` is absent for the default export or the module. */
export function importOf(node: ts.Expression): { specifier: string; name?: string } | undefined {
  const declaration = declarationOf(node);
  const specifier = requiredModule(node) ?? (declaration && moduleOfDeclaration(declaration));
  if (specifier === undefined) return undefined;
  const isPart =
    declaration && (ts.isImportSpecifier(declaration) || ts.isBindingElement(declaration));
  return {
    specifier,
    name: isPart ? (declaration.propertyName ?? declaration.name).getText() : undefined,
  };
}

/** The module that `expression` refers to, as a whole or by its default export. */
export function moduleOf(expression: ts.Expression): string | undefined {
  const node = withoutDefault(expression);
  if (!ts.isIdentifier(node)) return loadedModule(node);
  const { specifier, name = 'default' } = importOf(node) ?? {};
  return name === 'default' ? specifier : undefined;
}

/** Whether it is global or from a package, as `format` after `const { format } = winston`. */
export function isFromPackage(expression: ts.Expression, followAlias = true): boolean {
  let base = withoutWrappers(expression);
  while (ts.isCallExpression(base) || ts.isPropertyAccessExpression(base)) {
    base = withoutWrappers(base.expression);
  }
  if (!ts.isIdentifier(base)) return false;
  const declaration = declarationOf(base);
  if (!declaration) return true;
  const specifier = moduleOfDeclaration(declaration);
  if (specifier !== undefined) return !specifier.startsWith('.');
  const owner = ts.isBindingElement(declaration)
    ? ts.walkUpBindingElementsAndPatterns(declaration)
    : declaration;
  const value = followAlias && ts.isVariableDeclaration(owner) ? owner.initializer : undefined;
  return value !== undefined && !ts.isCallExpression(value) && isFromPackage(value, false);
}

function loadedModule(expression: ts.Expression): string | undefined {
  const node = withoutDefault(expression);
  if (!ts.isAwaitExpression(node)) return requiredModule(node);
  const call = node.expression;
  if (!ts.isCallExpression(call) || call.expression.kind !== ts.SyntaxKind.ImportKeyword) return;
  return (call.arguments[0] as ts.StringLiteral | undefined)?.text;
}

function withoutDefault(expression: ts.Expression): ts.Expression {
  const node = withoutWrappers(expression);
  const isDefault = ts.isPropertyAccessExpression(node) && node.name.text === 'default';
  return isDefault ? withoutWrappers(node.expression) : node;
}

/** An import, a `require` or a directive such as 'use strict'. */
export function isPreamble(node: ts.Statement): boolean {
  if (ts.isImportDeclaration(node) || ts.isImportEqualsDeclaration(node)) return true;
  if (ts.isExpressionStatement(node)) {
    return ts.isStringLiteral(node.expression) || startsWithRequire(node.expression);
  }
  return (
    ts.isVariableStatement(node) &&
    node.declarationList.declarations.every(({ initializer }) => startsWithRequire(initializer))
  );
}

function startsWithRequire(node: ts.Expression | undefined): boolean {
  while (node && (ts.isCallExpression(node) || ts.isPropertyAccessExpression(node))) {
    node = node.expression;
  }
  return node !== undefined && dottedName(node) === 'require';
}
