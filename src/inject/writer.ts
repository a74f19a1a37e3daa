import type { ts } from 'ts-morph';
import { directivesFor } from './directives.js';
import {
  endOfCode,
  holderOf,
  indentOf,
  linesOf,
  startWithDirectives,
  statementThatIs,
} from './layout.js';
import { endOfBlankAfter, endOfLineAfter, lineEndOf, startOfLineBefore } from './lines.js';
import { markerText, type RegionName } from './names.js';
import type { Edit, Source, Span } from './source.js';
import type { Style } from './target.js';

/** The order of insertions at one position. */
const ORDER = { closing: 0, endLine: 1, whole: 2, beginLine: 3, opening: 4 };

interface Insertion {
  position: number;
  rank: number;
  text: string;
}

/** A statement or member that gets marker lines around it. */
interface Holder extends Span {
  regions: Set<RegionName>;
  /** What is inserted into its own lines. */
  code: Insertion[];
}

/** Collects insertions in the file's own layout. It never replaces or moves a character. */
export class Writer {
  readonly #insertions: Insertion[] = [];
  readonly #holders = new Map<ts.Node, Holder>();
  readonly #lineEnd: string;

  constructor(
    private readonly source: Source,
    private readonly style?: Style,
  ) {
    this.#lineEnd = lineEndOf(source.text);
  }

  edits(): Edit[] {
    return [...this.#insertions, ...this.#markerLines()]
      .sort(byPosition)
      .map(({ position, text }) => ({ start: position, end: position, text }));
  }

  /** Makes `node` the last argument of a call that starts with `opening`. */
  wrap(region: RegionName, node: ts.Node, opening: string, owner?: ts.CallExpression): void {
    // Markers inside a line make it too long for any formatter or linter.
    const around = this.style ? holderOf(this.source, node) : owner && statementThatIs(owner);
    const holder = around && this.#mark(region, around);
    const [begin, end] = holder ? ['', ''] : inlineMarkers(region);
    const code = [
      { position: this.source.start(node), rank: ORDER.opening, text: begin + opening },
      { position: node.end, rank: ORDER.closing, text: `)${end}` },
    ];
    this.#insertions.push(...code);
    holder?.code.push(...code);
  }

  /** Adds an argument in front of `next`. */
  argument(region: RegionName, call: ts.CallExpression, next: ts.Node, text: string): void {
    const hasCallback = call.arguments.some((node) => /=>|function/.test(this.source.textOf(node)));
    const statement = hasCallback ? undefined : statementThatIs(call);
    const [begin, end] =
      statement && this.#mark(region, statement) ? ['', ''] : inlineMarkers(region);
    this.#insert(this.source.start(next), `${begin}${text},${end} `);
  }

  after(region: RegionName, anchor: ts.Statement, statements: string[]): void {
    const { text } = this.source;
    const end = endOfCode(this.source, anchor);
    const nextLine = endOfLineAfter(text, end);
    if (nextLine === undefined) {
      this.#inline(region, end, text[end - 1] === ';' ? statements : ['', ...statements]);
    } else {
      const semicolons = text[end - 1] === ';' || this.#needsSemicolon(anchor);
      this.#lines(region, nextLine, indentOf(this.source, anchor), statements, semicolons);
    }
  }

  /** `position` is at `anchor`, or at one of the comments above it. */
  before(
    region: RegionName,
    anchor: ts.Statement,
    statements: string[],
    position = startWithDirectives(this.source, anchor),
  ): void {
    const { text } = this.source;
    const lineStart = startOfLineBefore(text, position);
    if (lineStart === undefined) return this.#inline(region, position, statements);
    // A function has no semicolon of its own, so the file may be the only sign of its style.
    const sample = this.style ? text : this.source.textOf(anchor);
    const semicolons = /;\s*$/m.test(sample) || startsAsOperand(anchor);
    this.#lines(region, lineStart, indentOf(this.source, anchor), statements, semicolons);
  }

  #lines(region: RegionName, at: number, indent: string, code: string[], semis: boolean): void {
    const lines = code.flatMap((statement) => {
      const line = semis ? `${statement};` : statement;
      const { above = [], below = [] } = this.style
        ? directivesFor(this.style, (indent + line).split(this.#lineEnd), true)
        : {};
      return [...above, line, ...below];
    });
    // Biome wants a gap between an import and a comment that has one below it.
    const isDetached = region === 'IMPORTS' && endOfBlankAfter(this.source.text, at) !== undefined;
    if (isDetached && this.style?.formatter?.names.includes('biome')) lines.push('');
    for (const line of [marker(region, 'BEGIN'), ...lines, marker(region, 'END')]) {
      this.#insertions.push(this.#line(at, ORDER.whole, line && indent + line));
    }
  }

  #inline(region: RegionName, position: number, statements: string[]): void {
    const [begin, end] = inlineMarkers(region);
    const code = statements.map((statement) => `${statement};`).join(' ');
    this.#insert(position, `${begin}${code}${end} `);
  }

  /** Puts marker lines around `node`, if it has its lines to itself. */
  #mark(region: RegionName, node: ts.Node): Holder | undefined {
    const lines = linesOf(this.source, node);
    if (!lines) return undefined;
    const holder = this.#holders.get(node) ?? { ...lines, regions: new Set(), code: [] };
    holder.regions.add(region);
    this.#holders.set(node, holder);
    return holder;
  }

  #markerLines(): Insertion[] {
    const routes = [...this.#holders.values()].filter((each) =>
      each.regions.has('ROUTE_STANDARDS'),
    );
    const routeStarts = new Set(routes.map(({ start }) => start));
    const routeEnds = new Set(routes.map(({ end }) => end));
    return [...this.#holders].flatMap(([node, { start, end, regions, code }]) => {
      const { above = [], below = [] } = this.style
        ? directivesFor(
            this.style,
            this.#changedLines(code),
            !/[\r\n]/.test(this.source.textOf(node)),
          )
        : {};
      // Routes on consecutive lines share one region.
      const markers = (edge: 'BEGIN' | 'END', isShared: boolean): string[] =>
        [...regions]
          .filter((region) => !isShared || region !== 'ROUTE_STANDARDS')
          .map((region) => marker(region, edge));
      const indent = indentOf(this.source, node);
      return [
        ...[...markers('BEGIN', routeEnds.has(start)), ...above].map((line) =>
          this.#line(start, ORDER.beginLine, indent + line),
        ),
        ...[...below, ...markers('END', routeStarts.has(end)).reverse()].map((line) =>
          this.#line(end, ORDER.endLine, indent + line),
        ),
      ];
    });
  }

  /** The lines that `code` goes into, as they will be. */
  #changedLines(code: Insertion[]): string[] {
    const lines = new Map<number, string>();
    const { tree, text } = this.source;
    for (const { position, text: added } of code.toSorted(byPosition).reverse()) {
      const { character } = tree.getLineAndCharacterOfPosition(position);
      const start = position - character;
      const line = lines.get(start) ?? text.slice(start, tree.getLineEndOfPosition(position));
      lines.set(start, line.slice(0, character) + added + line.slice(character));
    }
    return [...lines.values()];
  }

  #line(position: number, rank: number, line: string): Insertion {
    const { text } = this.source;
    const lacksLineEnd = position === text.length && !/[\r\n]/.test(text.slice(-1));
    return { position, rank, text: lacksLineEnd ? this.#lineEnd + line : line + this.#lineEnd };
  }

  #insert(position: number, text: string): void {
    this.#insertions.push({ position, rank: ORDER.whole, text });
  }

  #needsSemicolon(anchor: ts.Statement): boolean {
    const { statements } = anchor.parent as ts.Block;
    const next = statements[statements.indexOf(anchor) + 1];
    return this.source.text[anchor.end - 1] !== ';' && next !== undefined && startsAsOperand(next);
  }
}

function byPosition(one: Insertion, other: Insertion): number {
  return one.position - other.position || one.rank - other.rank;
}

function marker(region: RegionName, edge: 'BEGIN' | 'END'): string {
  return `// ${markerText(region, edge)}`;
}

function inlineMarkers(region: RegionName): [begin: string, end: string] {
  return [`/* ${markerText(region, 'BEGIN')} */ `, ` /* ${markerText(region, 'END')} */`];
}

/** Whether it would continue a line before it that has no semicolon. */
function startsAsOperand(statement: ts.Statement): boolean {
  return /^[([`+\-/<]/.test(statement.getText());
}
