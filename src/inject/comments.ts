import type { Span } from './source.js';

export interface Comment extends Span {
  /** Without the delimiters, trimmed. */
  body: string;
  block: boolean;
}

/** Scans the text for comments, skipping the string, regex and JSX text spans in `literals`. */
export function findComments(text: string, literals: Span[]): Comment[] {
  literals.sort((a, b) => a.start - b.start);
  const comments: Comment[] = [];
  const opener = /^#!.*|\/[/*]/g;
  const restOfLine = /.*/y;
  let next = 0;
  for (let match = opener.exec(text); match; match = opener.exec(text)) {
    const start = match.index;
    if (match[0].startsWith('#!')) continue;
    while ((literals[next]?.end ?? Infinity) <= start) next++;
    const literal = literals[next];
    if (literal && literal.start <= start) {
      opener.lastIndex = literal.end;
      continue;
    }
    const block = match[0] === '/*';
    restOfLine.lastIndex = start;
    const close = block ? text.indexOf('*/', start + 2) : -1;
    if (block && close < 0) break;
    const end = block ? close + 2 : start + (restOfLine.exec(text)?.[0].length ?? 2);
    comments.push({ start, end, block, body: text.slice(start + 2, block ? close : end).trim() });
    opener.lastIndex = end;
  }
  return comments;
}
