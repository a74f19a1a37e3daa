import { ts } from 'ts-morph';
import { endOfLineAfter, lineEndOf, startOfLineBefore } from './lines.js';
import { markerText, type RegionName } from './names.js';
import { firstFrom, type Edit, type Source } from './source.js';
import { withWrappers, isInList, methodCall } from './syntax.js';

/** Comments that apply to the next line, so a marker must not be inserted below them. */
const DIRECTIVE = /disable-next-line|^@ts-(ignore|expect-error)|^\w+-ignore\b|ignore next/;

/** The order of insertions at one position. */
const ORDER = { closing: 0, endLine: 1, whole: 2, beginLine: 3, opening: 4 };

interface Insertion {
  position: number;
  rank: number;
  text: string;
}

/** Collects insertions in the file's own layout. It never replaces or moves a character. */
export class Writer {
  readonly #insertions: Insertion[] = [];
  #endOfRoutes: Insertion | undefined;
  readonly #lineEnd: string;

  constructor(private readonly source: Source) {
    this.#lineEnd = lineEndOf(source.text);
  }

  edits(): Edit[] {
    return this.#insertions
      .toSorted((a, b) => a.position - b.position || a.rank - b.rank)
      .map(({ position, text }) => ({ start: position, end: position, text }));
  }

  /** Makes `node` the last argument of a call that starts with `opening`. */
  wrap(region: RegionName, node: ts.Node, opening: string, owner?: ts.CallExpression): void {
    const hasLines = owner !== undefined && this.#markStatement(region, owner);
    const [begin, end] = hasLines ? ['', ''] : inlineMarkers(region);
    this.#insert(this.source.start(node), ORDER.opening, begin + opening);
    this.#insert(node.end, ORDER.closing, `)${end}`);
  }

  /** Adds an argument in front of `next`. */
  argument(region: RegionName, call: ts.CallExpression, next: ts.Node, text: string): void {
    const hasCallback = call.arguments.some((node) => /=>|function/.test(this.source.textOf(node)));
    const hasLines = !hasCallback && this.#markStatement(region, call);
    const [begin, end] = hasLines ? ['', ''] : inlineMarkers(region);
    this.#insert(this.source.start(next), ORDER.whole, `${begin}${text},${end} `);
  }

  after(region: RegionName, anchor: ts.Statement, statements: string[]): void {
    const { text } = this.source;
    const end = this.#endOfCode(anchor);
    const nextLine = endOfLineAfter(text, end);
    if (nextLine === undefined) {
      this.#inline(region, end, text[end - 1] === ';' ? statements : ['', ...statements]);
    } else {
      const semicolons = text[end - 1] === ';' || this.#needsSemicolon(anchor);
      this.#lines(region, nextLine, this.#indentOf(anchor), statements, semicolons);
    }
  }

  /** `position` is at `anchor`, or at one of the comments above it. */
  before(
    region: RegionName,
    anchor: ts.Statement,
    statements: string[],
    position = this.#startWithDirectives(anchor),
  ): void {
    const { text } = this.source;
    const lineStart = startOfLineBefore(text, position);
    if (lineStart === undefined) return this.#inline(region, position, statements);
    const semicolons = /;\s*$/m.test(this.source.textOf(anchor)) || startsAsOperand(anchor);
    this.#lines(region, lineStart, this.#indentOf(anchor), statements, semicolons);
  }

  #lines(region: RegionName, at: number, indent: string, code: string[], semis: boolean): void {
    const lines = [
      `// ${markerText(region, 'BEGIN')}`,
      ...code.map((statement) => (semis ? `${statement};` : statement)),
      `// ${markerText(region, 'END')}`,
    ];
    for (const line of lines) this.#line(at, ORDER.whole, indent + line);
  }

  #inline(region: RegionName, position: number, statements: string[]): void {
    const [begin, end] = inlineMarkers(region);
    const code = statements.map((statement) => `${statement};`).join(' ');
    this.#insert(position, ORDER.whole, `${begin}${code}${end} `);
  }

  /** Puts line markers around the statement that is `call`, if it has its lines to itself. */
  #markStatement(region: RegionName, call: ts.CallExpression): boolean {
    const statement = statementThatIs(call);
    if (!statement) return false;
    const start = startOfLineBefore(this.source.text, this.#startWithDirectives(statement));
    const end = endOfLineAfter(this.source.text, this.#endOfCode(statement));
    if (start === undefined || end === undefined) return false;
    const indent = this.#indentOf(statement);
    // Routes on consecutive lines share one region.
    const previous = region === 'ROUTE_STANDARDS' ? this.#endOfRoutes : undefined;
    if (previous?.position === start)
      this.#insertions.splice(this.#insertions.lastIndexOf(previous), 1);
    else this.#line(start, ORDER.beginLine, `${indent}// ${markerText(region, 'BEGIN')}`);
    this.#line(end, ORDER.endLine, `${indent}// ${markerText(region, 'END')}`);
    if (region === 'ROUTE_STANDARDS') this.#endOfRoutes = this.#insertions.at(-1);
    return true;
  }

  #line(position: number, rank: number, line: string): void {
    const { text } = this.source;
    const lacksLineEnd = position === text.length && !/[\r\n]/.test(text.slice(-1));
    this.#insert(position, rank, lacksLineEnd ? this.#lineEnd + line : line + this.#lineEnd);
  }

  #insert(position: number, rank: number, text: string): void {
    this.#insertions.push({ position, rank, text });
  }

  #indentOf(node: ts.Node): string {
    const start = this.source.start(node);
    return this.source.text.slice(startOfLineBefore(this.source.text, start) ?? start, start);
  }

  #startWithDirectives(statement: ts.Node): number {
    const { comments, text } = this.source;
    let start = this.source.start(statement);
    for (let index = firstFrom(comments, start) - 1; ; index--) {
      const comment = comments[index];
      if (!comment || comment.start < statement.pos || !DIRECTIVE.test(comment.body)) return start;
      if (startOfLineBefore(text, comment.start) === undefined) return start;
      start = comment.start;
    }
  }

  /** Excludes a semicolon that only guards the next line, in code without semicolons. */
  #endOfCode(statement: ts.Node): number {
    const { text, comments } = this.source;
    let end = statement.end - 1;
    if (text[end] !== ';' || startOfLineBefore(text, end) === undefined) return statement.end;
    for (let index = firstFrom(comments, end) - 1; ; index--) {
      while (/\s/.test(text.charAt(end - 1))) end--;
      const comment = comments[index];
      if (!comment || comment.end < end) return end;
      end = comment.start;
    }
  }

  #needsSemicolon(anchor: ts.Statement): boolean {
    const { statements } = anchor.parent as ts.Block;
    const next = statements[statements.indexOf(anchor) + 1];
    return this.source.text[anchor.end - 1] !== ';' && next !== undefined && startsAsOperand(next);
  }
}

function inlineMarkers(region: RegionName): [begin: string, end: string] {
  return [`/* ${markerText(region, 'BEGIN')} */ `, ` /* ${markerText(region, 'END')} */`];
}

/** Whether it would continue a line before it that has no semicolon. */
function startsAsOperand(statement: ts.Statement): boolean {
  return /^[([`+\-/<]/.test(statement.getText());
}

/** The statement that consists only of `call`, possibly awaited or followed by `.end()`. */
function statementThatIs(call: ts.CallExpression): ts.Statement | undefined {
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
