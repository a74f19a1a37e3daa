import { ts } from 'ts-morph';
import { isAssignment, withoutWrappers } from './syntax.js';

type Declarations = Map<string, ts.Node>;

const declarationsByScope = new WeakMap<ts.Node, Declarations>();

/** The declaration that an identifier refers to, found by lexical scope without a type checker. */
export function declarationOf(identifier: ts.Node): ts.Node | undefined {
  if (!ts.isIdentifier(identifier)) return undefined;
  for (let scope = identifier.parent as ts.Node | undefined; scope; scope = scope.parent) {
    if (!isScope(scope)) continue;
    let declarations = declarationsByScope.get(scope);
    if (!declarations) declarationsByScope.set(scope, (declarations = declaredIn(scope)));
    const declaration = declarations.get(identifier.text);
    if (declaration) return declaration;
  }
  return undefined;
}

/** The declared type of a variable or of `this.name`, and the values that it is given. */
export function factsOf(node: ts.Expression): { type?: ts.TypeNode; values: ts.Expression[] } {
  const isMember =
    ts.isPropertyAccessExpression(node) && node.expression.kind === ts.SyntaxKind.ThisKeyword;
  const owner = isMember ? ts.findAncestor(node, ts.isClassLike) : undefined;
  const constructor = owner?.members.find(ts.isConstructorDeclaration);
  const members: ts.NamedDeclaration[] = [
    ...(owner?.members ?? []),
    ...(constructor?.parameters ?? []),
  ];
  const declaration = isMember
    ? members.find(({ name }) => name?.getText() === node.name.text)
    : declarationOf(node);
  const assigned = (constructor?.body?.statements ?? []).flatMap((statement) => {
    const { expression } = statement as Partial<ts.ExpressionStatement>;
    const isSet =
      expression && isAssignment(expression) && expression.left.getText() === node.getText();
    return isSet ? expression.right : [];
  });
  const { type, initializer } = (declaration ?? {}) as Partial<ts.VariableDeclaration>;
  return {
    type,
    values: [...(initializer ? [initializer] : []), ...assigned].map(withoutWrappers),
  };
}

/** The value that the variable which `node` names is declared with. */
export function initializerOf(node: ts.Expression): ts.Expression | undefined {
  const declaration = declarationOf(withoutWrappers(node));
  const value = declaration && ts.isVariableDeclaration(declaration) && declaration.initializer;
  return value ? withoutWrappers(value) : undefined;
}

function isScope(node: ts.Node): boolean {
  return (
    ts.isBlock(node) ||
    ts.isFunctionLike(node) ||
    ts.isSourceFile(node) ||
    ts.isModuleBlock(node) ||
    ts.isCaseBlock(node) ||
    ts.isCatchClause(node) ||
    ts.isIterationStatement(node, false)
  );
}

function declaredIn(scope: ts.Node): Declarations {
  const declarations: Declarations = new Map();
  const declare = (node: ts.Node): void => {
    const { name } = node as { name?: ts.BindingName };
    if (!name) return;
    if (!ts.isIdentifier(name)) name.elements?.forEach(declare);
    else if (!declarations.has(name.text)) declarations.set(name.text, node);
  };
  const visit = (node: ts.Node): void => {
    if (ts.isImportClause(node)) declare(node);
    if (isDeclaration(node)) declare(node);
    else if (groupsDeclarations(node)) ts.forEachChild(node, visit);
  };
  ts.forEachChild(scope, visit);
  if (ts.isFunctionExpression(scope)) declare(scope);
  return declarations;
}

function isDeclaration(node: ts.Node): boolean {
  return (
    ts.isParameter(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node) ||
    ts.isImportSpecifier(node) ||
    ts.isNamespaceImport(node) ||
    ts.isImportEqualsDeclaration(node)
  );
}

function groupsDeclarations(node: ts.Node): boolean {
  return (
    ts.isVariableStatement(node) ||
    ts.isVariableDeclarationList(node) ||
    ts.isImportDeclaration(node) ||
    ts.isImportClause(node) ||
    ts.isNamedImports(node) ||
    ts.isCaseClause(node) ||
    ts.isDefaultClause(node)
  );
}
