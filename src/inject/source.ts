import { posix } from 'node:path';
import { Project, ts, type SourceFile } from 'ts-morph';
import type { Location } from '../diagnostics/diagnostic.js';
import { findComments, type Comment } from './comments.js';
import { canonicalName } from './names.js';

export interface Span {
  start: number;
  end: number;
}

export interface Edit extends Span {
  text: string;
}

const BOM = '\uFEFF';
const LONGEST_QUOTED_LINE = 240;

let project: Project | undefined;
let parsed = 0;

/** One parsed file, with the nodes that the pass looks at. Positions do not count a BOM. */
export class Source {
  readonly text: string;
  readonly tree: ts.SourceFile;
  readonly calls: ts.CallExpression[] = [];
  readonly constructions: ts.NewExpression[] = [];
  /** Each `a.b` and `a[b]`, and each `b` in `{ b } = a`. */
  readonly accesses: (ts.AccessExpression | ts.BindingElement)[] = [];
  /** Identifiers that match an injected name or one of its aliases. */
  readonly namesakes: ts.Identifier[] = [];
  readonly comments: Comment[];

  private constructor(
    readonly file: string,
    private readonly bom: string,
    private readonly morph: SourceFile,
  ) {
    this.tree = morph.compilerNode;
    this.text = this.tree.text;
    const literals: Span[] = [];
    // A stack rather than recursion, since a long chain of `+` is a very deep tree.
    const pending: ts.Node[] = [this.tree];
    const push = (child: ts.Node): void => void pending.push(child);
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (ts.isIdentifier(node)) {
        if (canonicalName(node.text)) this.namesakes.push(node);
      } else if (ts.isJsxText(node)) {
        literals.push({ start: node.pos, end: node.end });
      } else if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) {
        literals.push({ start: node.getStart(this.tree), end: node.end });
      } else {
        if (ts.isCallExpression(node)) this.calls.push(node);
        else if (ts.isNewExpression(node)) this.constructions.push(node);
        else if (isAccess(node)) this.accesses.push(node);
        ts.forEachChild(node, push);
      }
    }
    this.calls.sort((a, b) => a.arguments.pos - b.arguments.pos);
    this.namesakes.sort((a, b) => a.pos - b.pos);
    this.comments = findComments(this.text, literals);
  }

  /** The source is released when `use` returns, which keeps memory flat over many files. */
  static with<Value>(file: string, content: string, use: (source: Source) => Value): Value {
    project ??= new Project({
      useInMemoryFileSystem: true,
      skipLoadingLibFiles: true,
      compilerOptions: { allowJs: true, target: ts.ScriptTarget.Latest },
    });
    const bom = content.startsWith(BOM) ? BOM : '';
    const morph = project.createSourceFile(`${parsed++}${posix.extname(file)}`, content);
    try {
      return use(new Source(file, bom, morph));
    } finally {
      morph.forget();
    }
  }

  /** The file's whole text. */
  get content(): string {
    return this.bom + this.text;
  }

  get syntaxError(): { position: number; message: string } | undefined {
    // The public API for these builds a whole program, which is slow.
    const { parseDiagnostics } = this.tree as { parseDiagnostics?: ts.DiagnosticWithLocation[] };
    const error = parseDiagnostics?.find(({ code }) => !SLOPPY_MODE_ERRORS.has(code));
    if (!error) return undefined;
    const message = ts.flattenDiagnosticMessageText(error.messageText, ' ');
    return { position: error.start, message };
  }

  /** Applies sorted edits as one text change. This source must not be edited again. */
  edit(edits: readonly Edit[]): Source {
    if (edits.length === 0) return this;
    const newText = splice(this.text, edits);
    this.morph.applyTextChanges([{ span: { start: 0, length: this.text.length }, newText }]);
    return new Source(this.file, this.bom, this.morph);
  }

  /** The whole text after sorted edits, without parsing it. */
  preview(edits: readonly Edit[]): string {
    return this.bom + splice(this.text, edits);
  }

  start(node: ts.Node): number {
    return node.getStart(this.tree);
  }

  textOf(node: ts.Node): string {
    return this.text.slice(this.start(node), node.end);
  }

  line(position: number): number {
    return this.tree.getLineAndCharacterOfPosition(position).line + 1;
  }

  locate(position: number): Location {
    const { line, character } = this.tree.getLineAndCharacterOfPosition(position);
    const start = position - character;
    const [source] = this.text.slice(start, start + LONGEST_QUOTED_LINE).split(/[\r\n]/, 1);
    return { file: this.file, line: line + 1, column: character + 1, source };
  }
}

function isAccess(node: ts.Node): node is Source['accesses'][number] {
  return (
    ts.isPropertyAccessExpression(node) ||
    ts.isElementAccessExpression(node) ||
    ts.isBindingElement(node)
  );
}

/** Octal literals and escapes, such as `0755`, which Node runs and TypeScript rejects. */
const SLOPPY_MODE_ERRORS = new Set([1121, 1487, 1488, 1489]);

function splice(text: string, edits: readonly Edit[]): string {
  let result = '';
  let position = 0;
  for (const edit of edits) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

/** The index of the first of the sorted `spans` that starts at or after `position`. */
export function firstFrom(spans: readonly Span[], position: number): number {
  let low = 0;
  let high = spans.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((spans[middle] as Span).start < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Those of the sorted `spans` that start inside `outer`. */
export function startingIn<Item extends Span>(spans: readonly Item[], outer: Span): Item[] {
  return spans.slice(firstFrom(spans, outer.start), firstFrom(spans, outer.end));
}
