import type { ts } from 'ts-morph';
import type { Comment } from './comments.js';
import { ownDirectives } from './directives.js';
import type { Injected, Use } from './injected.js';
import { endOfBlankAfter, startOfLineBefore } from './lines.js';
import { isWhollyOwn, type Import } from './own-imports.js';
import type { Region } from './regions.js';
import { startingIn, type Edit, type Source, type Span } from './source.js';

/** The deletions that remove injected code. Anything else between two markers stays. */
export function planStrip(source: Source, { regions, bodies, imports, uses }: Injected): Edit[] {
  const { text } = source;
  const spansOf = (region: Region): Span[] => {
    const { kind } = bodies.get(region) ?? {};
    if (kind && kind !== 'mixed-imports') return [linesOrSpan(text, region)];
    return [
      ...markersOf(text, region),
      ...directivesIn(source, region),
      ...(kind ? imports.map((each) => importSpan(source, each, imports)) : []),
    ];
  };
  const spans = [
    ...regions.flatMap(spansOf),
    ...uses.filter(({ region }) => !region || !bodies.has(region)).flatMap(codeOf(source)),
  ].sort((a, b) => a.start - b.start);

  const edits: Edit[] = [];
  for (const { start, end } of spans) {
    const last = edits.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else edits.push({ start, end, text: '' });
  }
  // In a file with no final newline, injection added one before its lines. Remove that too.
  const last = edits.at(-1);
  if (last?.end === text.length && !/[\r\n]/.test(text.slice(-1))) {
    last.start -= /\r?\n$|\r$/.exec(text.slice(0, last.start).slice(-2))?.[0].length ?? 0;
  }
  return edits;
}

function wholeLines(text: string, span: Span): Span | undefined {
  const start = startOfLineBefore(text, span.start);
  const end = endOfBlankAfter(text, span.end);
  return start === undefined || end === undefined ? undefined : { start, end };
}

function linesOrSpan(text: string, span: Span): Span {
  return wholeLines(text, span) ?? withSpace(text, span, 'after');
}

function directivesIn(source: Source, region: Region): Span[] {
  const comments = ownDirectives(source, region);
  return comments.map(({ start, end }, index) => {
    // Two that share a line are removed as one.
    const next = comments[index + 1];
    return linesOrSpan(source.text, { start, end: next?.start === end + 1 ? next.end : end });
  });
}

/** The import's statement or, if a fixer has merged that with one of the user's, only its name. */
function importSpan(source: Source, { entry, statement }: Import, imports: Import[]): Span {
  if (isWhollyOwn(statement, imports)) {
    return linesOrSpan(source.text, { start: source.start(statement), end: statement.end });
  }
  const others: readonly ts.Node[] = entry.parent.elements;
  const kept = others.findLast((node) => !imports.some((each) => each.entry === node));
  const next = others[others.indexOf(entry) + 1];
  return kept && kept.end < entry.end
    ? { start: kept.end, end: entry.end }
    : { start: source.start(entry), end: next ? source.start(next) : entry.end };
}

function markersOf(text: string, { name, open, close }: Region): Span[] {
  const spanOf = (marker: Comment, side: 'before' | 'after'): Span =>
    wholeLines(text, marker) ?? withSpace(text, marker, side);
  return [spanOf(open, 'after'), spanOf(close, name === 'ROUTE_STANDARDS' ? 'after' : 'before')];
}

function withSpace(text: string, { start, end }: Span, side: 'before' | 'after'): Span {
  if (side === 'before') return { start: text[start - 1] === ' ' ? start - 1 : start, end };
  return { start, end: text[end] === ' ' ? end + 1 : end };
}

function codeOf(source: Source): (use: Use) => Span[] {
  return ({ name, identifier, call }) => {
    const start = source.start(identifier);
    if (name === 'setupMiddleware' || name === 'setupErrorHandler') {
      const statement = { start, end: call.parent.end };
      return [wholeLines(source.text, statement) ?? statement];
    }
    if (name === 'routeStandards') {
      const next = call.arguments[call.arguments.indexOf(identifier) + 1] as ts.Node;
      return aroundComments(source, { start, end: source.start(next) });
    }
    const kept = call.arguments.at(-1) as ts.Node;
    return [
      ...aroundComments(source, { start, end: source.start(kept) }),
      ...aroundComments(source, { start: kept.end, end: call.end }),
    ];
  };
}

/** The parts of `span` that are not comments, which may be the user's. */
function aroundComments(source: Source, span: Span): Span[] {
  const parts: Span[] = [];
  let { start } = span;
  for (const comment of startingIn(source.comments, span)) {
    parts.push({ start, end: comment.start });
    start = comment.block ? comment.end : (endOfBlankAfter(source.text, comment.end) as number);
  }
  return [...parts, { start, end: span.end }];
}
