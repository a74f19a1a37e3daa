import { ts } from 'ts-morph';
import { initializerOf } from './bindings.js';
import { withoutWrappers } from './syntax.js';

/** The text of a path, or of each in a list. One that only running the code shows is undefined. */
export function textsOf(path: ts.Expression): (string | undefined)[] {
  const value = initializerOf(path) ?? withoutWrappers(path);
  return ts.isArrayLiteralExpression(value)
    ? value.elements.map((each) => textOf(each))
    : [textOf(path)];
}

function textOf(node: ts.Expression, depth = 0): string | undefined {
  const value = initializerOf(node) ?? withoutWrappers(node);
  if (ts.isStringLiteralLike(value)) return value.text;
  if (depth > 8) return undefined;
  const text = (part: ts.Expression): string | undefined => textOf(part, depth + 1);
  let parts: (string | undefined)[] = [undefined];
  if (ts.isTemplateExpression(value)) {
    const spans = value.templateSpans.flatMap((span) => [text(span.expression), span.literal.text]);
    parts = [value.head.text, ...spans];
  } else if (ts.isBinaryExpression(value) && value.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    parts = [text(value.left), text(value.right)];
  }
  return parts.includes(undefined) ? undefined : parts.join('');
}
