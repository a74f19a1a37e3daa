import { ts } from 'ts-morph';

function isWrapper(node: ts.Node): node is ts.Expression & { expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

/** The expression inside any parentheses and type assertions. */
export function withoutWrappers(node: ts.Expression): ts.Expression {
  while (isWrapper(node)) node = node.expression;
  return node;
}

/** The expression with its parentheses and type assertions. */
export function withWrappers(node: ts.Node): ts.Node {
  while (isWrapper(node.parent)) node = node.parent;
  return node;
}

export function methodCall(node: ts.Node): { receiver: ts.Expression; method: string } | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const callee = node.expression;
  if (ts.isPropertyAccessExpression(callee)) {
    return { receiver: withoutWrappers(callee.expression), method: callee.name.text };
  }
  if (ts.isElementAccessExpression(callee) && ts.isStringLiteralLike(callee.argumentExpression)) {
    return { receiver: withoutWrappers(callee.expression), method: callee.argumentExpression.text };
  }
  return undefined;
}

/** `app` or `this.app` as text, or undefined for any other kind of expression. */
export function dottedName(expression: ts.Expression): string | undefined {
  const node = withoutWrappers(expression);
  if (ts.isIdentifier(node)) return node.text;
  if (node.kind === ts.SyntaxKind.ThisKeyword) return 'this';
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const owner = dottedName(node.expression);
  return owner && `${owner}.${node.name.text}`;
}

/** The last part of a type's name: `Response` for `express.Response<User>`. */
export function typeName(type: ts.TypeNode | undefined): string | undefined {
  if (!type || !ts.isTypeReferenceNode(type)) return undefined;
  return ts.isIdentifier(type.typeName) ? type.typeName.text : type.typeName.right.text;
}

/** The module that a call of `require` names. */
export function requiredModule(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node) || dottedName(node.expression) !== 'require') return undefined;
  const [specifier] = node.arguments;
  return specifier && ts.isStringLiteralLike(specifier) ? specifier.text : undefined;
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** Whether another statement can be inserted next to this one. */
export function isInList(statement: ts.Node): boolean {
  const { parent } = statement;
  return (
    ts.isBlock(parent) ||
    ts.isSourceFile(parent) ||
    ts.isModuleBlock(parent) ||
    ts.isCaseClause(parent) ||
    ts.isDefaultClause(parent)
  );
}

/** False for the name of a property, which no variable can clash with. */
export function namesVariable(identifier: ts.Identifier): boolean {
  const parent = identifier.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node };
  if (ts.isExportSpecifier(parent)) return (parent.propertyName ?? parent.name) === identifier;
  if (parent.propertyName === identifier) return false;
  if (parent.name !== identifier || ts.isShorthandPropertyAssignment(parent)) return true;
  return !(
    ts.isPropertyAccessExpression(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent)
  );
}
