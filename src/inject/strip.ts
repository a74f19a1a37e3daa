import type { ts } from 'ts-morph';
import type { Comment } from './comments.js';
import type { Injected, Use } from './injected.js';
import { endOfBlankAfter, startOfLineBefore } from './lines.js';
import type { Region } from './regions.js';
import { startingIn, type Edit, type Source, type Span } from './source.js';

/** The deletions that remove injected code. Anything else between two markers stays. */
export function planStrip(source: Source, { regions, bodies, uses }: Injected): Edit[] {
  const { text } = source;
  const spans = [
    ...regions.flatMap((region) =>
      bodies.has(region) ? [wholeRegion(text, region)] : markersOf(text, region),
    ),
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

function wholeRegion(text: string, region: Region): Span {
  return wholeLines(text, region) ?? withSpace(text, region, 'after');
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
