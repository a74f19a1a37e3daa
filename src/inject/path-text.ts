import { ts } from 'ts-morph';
import { initializerOf } from './bindings.js';
import { withoutWrappers } from './syntax.js';

/** A route's path. Unless it `isWhole`, it follows something that only running the code shows. */
export interface PathText {
  text: string;
  isWhole: boolean;
}

const UNKNOWN: PathText = { text: '', isWhole: false };

export function joined(first: PathText, second: PathText): PathText {
  return second.isWhole ? { text: first.text + second.text, isWhole: first.isWhole } : second;
}

/** The text of a path, or of each in a list. */
export function textsOf(path: ts.Expression): PathText[] {
  const value = initializerOf(path) ?? withoutWrappers(path);
  const paths = ts.isArrayLiteralExpression(value) ? value.elements : [value];
  return paths.map((each) => textOf(each, 0));
}

function textOf(node: ts.Expression | ts.TemplateLiteralLikeNode, depth: number): PathText {
  if (!ts.isExpression(node)) return { text: node.text, isWhole: true };
  const value = initializerOf(node) ?? withoutWrappers(node);
  if (ts.isStringLiteralLike(value)) return { text: value.text, isWhole: true };
  const parts = depth > 8 ? undefined : partsOf(value);
  return parts?.map((part) => textOf(part, depth + 1)).reduce(joined) ?? UNKNOWN;
}

function partsOf(node: ts.Expression): (ts.Expression | ts.TemplateLiteralLikeNode)[] | undefined {
  if (ts.isTemplateExpression(node)) {
    return [node.head, ...node.templateSpans.flatMap((span) => [span.expression, span.literal])];
  }
  const isSum = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return isSum ? [node.left, node.right] : undefined;
}
