// Where a node's lines start and end, for putting marker lines around it.
import { ts } from 'ts-morph';
import { endOfLineAfter, startOfLineBefore } from './lines.js';
import { firstFrom, type Source, type Span } from './source.js';
import { isInList, methodCall, withWrappers } from './syntax.js';

/** Comments that apply to the next line, so a marker must not be inserted below them. */
const DIRECTIVE = /disable-next-line|^@ts-(ignore|expect-error)|^\w+-ignore\b|ignore next|^\*/;

/** The node's lines with their directives, if it has those lines to itself. */
export function linesOf(source: Source, node: ts.Node): Span | undefined {
  const { text } = source;
  const start = startOfLineBefore(text, startWithDirectives(source, node));
  const endOfNode = endOfCode(source, node);
  const end = endOfLineAfter(text, text[endOfNode] === ',' ? endOfNode + 1 : endOfNode);
  return start === undefined || end === undefined ? undefined : { start, end };
}

/** The nearest statement or member around `node` that has its lines to itself. */
export function holderOf(source: Source, node: ts.Node): ts.Node | undefined {
  const canHold = (each: ts.Node): boolean =>
    ts.isClassElement(each) ||
    ts.isObjectLiteralElement(each) ||
    (ts.isStatement(each) && !ts.isBlock(each) && isInList(each) && !endsCase(each));
  return ts.findAncestor(node, (each) => canHold(each) && linesOf(source, each) !== undefined);
}

/** Formatters do not agree on how to indent a comment at the end of a `case`. */
function endsCase(node: ts.Node): boolean {
  const { parent } = node;
  return (
    (ts.isCaseClause(parent) || ts.isDefaultClause(parent)) && parent.statements.at(-1) === node
  );
}

export function indentOf(source: Source, node: ts.Node): string {
  const start = source.start(node);
  return source.text.slice(startOfLineBefore(source.text, start) ?? start, start);
}

export function startWithDirectives(source: Source, statement: ts.Node): number {
  const { comments, text } = source;
  let start = source.start(statement);
  for (let index = firstFrom(comments, start) - 1; ; index--) {
    const comment = comments[index];
    if (!comment || comment.start < statement.pos || !DIRECTIVE.test(comment.body)) return start;
    if (startOfLineBefore(text, comment.start) === undefined) return start;
    // A doc comment at the top of a file, with a gap below it, is the file's.
    if (/\n\s*\n/.test(text.slice(comment.end, start)) && comment.body.startsWith('*'))
      return start;
    start = comment.start;
  }
}

/** Excludes a semicolon that only guards the next line, in code without semicolons. */
export function endOfCode({ text, comments }: Source, statement: ts.Node): number {
  let end = statement.end - 1;
  if (text[end] !== ';' || startOfLineBefore(text, end) === undefined) return statement.end;
  for (let index = firstFrom(comments, end) - 1; ; index--) {
    while (/\s/.test(text.charAt(end - 1))) end--;
    const comment = comments[index];
    if (!comment || comment.end < end) return end;
    end = comment.start;
  }
}

/** The statement that consists only of `call`, possibly awaited or followed by `.end()`. */
export function statementThatIs(call: ts.CallExpression): ts.Statement | undefined {
  let node = withWrappers(call);
  for (;;) {
    const { parent } = node;
    const link = ts.isPropertyAccessExpression(parent) ? methodCall(parent.parent) : undefined;
    // Two links of one chain that both get a region cannot share the statement's lines.
    if (link?.method === 'end') node = withWrappers(parent.parent);
    else if (ts.isAwaitExpression(parent) || ts.isVoidExpression(parent))
      node = withWrappers(parent);
    else break;
  }
  const { parent } = node;
  const isStatement = ts.isExpressionStatement(parent) || ts.isReturnStatement(parent);
  return isStatement && isInList(parent) ? parent : undefined;
}
