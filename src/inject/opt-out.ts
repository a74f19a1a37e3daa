import { ts } from 'ts-morph';
import { endOfLineAfter, startOfLineBefore } from './lines.js';
import { startingIn, type Source } from './source.js';

const OPT_OUT = /^\W*stdgen-ignore(?![\w-])/;

/**
 * Whether `// stdgen-ignore` is just before `call`, or above or after its statement or an enclosing
 * one, such as its route or function.
 */
export function optedOut(source: Source): (call: ts.Node) => boolean {
  const comments = source.comments.filter(({ body }) => OPT_OUT.test(body));
  if (comments.length === 0) return () => false;
  const isMarked = (node: ts.Node): boolean => {
    if (ts.isSourceFile(node)) return false;
    const before = startingIn(comments, { start: node.pos, end: source.start(node) });
    // A line comment after other code applies to that code.
    const leads = before.some(
      ({ start, block }) =>
        startOfLineBefore(source.text, start) !== undefined ||
        (block && source.line(start) === source.line(source.start(node))),
    );
    if (leads || !ts.isStatement(node)) return leads;
    const end = endOfLineAfter(source.text, node.end) ?? node.end;
    return startingIn(comments, { start: node.end, end }).length > 0;
  };
  const lines = new Set(comments.filter(({ block }) => !block).map((c) => source.line(c.start)));
  return (call) =>
    lines.has(source.line(source.start(call))) || ts.findAncestor(call, isMarked) !== undefined;
}
