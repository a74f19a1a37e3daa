import { Composer, CST, Lexer, Parser, type ParsedNode, type YAMLError } from 'yaml';
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { SourceText } from '../../diagnostics/source-text.js';
import { HeapWatch, outOfMemory } from './heap.js';

const MAX_SYNTAX_ERRORS = 20;

/** The composer cannot be interrupted, so room for its nodes is set aside while parsing. */
const BYTES_PER_NODE = 190;
const NODE_STARTS = new Set([CST.SCALAR, '"', "'", '*', '[', '{', ':', '?']);

const REMEDIES: Partial<Record<YAMLError['code'], string>> = {
  BAD_INDENT: 'Line it up with its neighbours, and close each bracket and quote above it.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation here. Put text that contains ": " in quotes.',
  MULTILINE_IMPLICIT_KEY: 'Put a colon and a space after the key.',
  BAD_SCALAR_START: 'Put the value in quotes.',
  BAD_ALIAS: 'Put a value that starts with * or & in quotes.',
  BAD_DQ_ESCAPE: 'Use single quotes, in which a backslash is just a backslash.',
  TAG_RESOLVE_FAILED: 'Remove the tag, or put a value that starts with ! in quotes.',
  NON_STRING_KEY: 'Use text as the key. Put a value that starts with { in quotes.',
};

/** Mistakes that are hard to see, and that the parser's own message does not name. */
const HIDDEN_MISTAKES: [line: RegExp, cause: string, remedy: string][] = [
  [/^\s*[^\S \t]|[:-][^\S \t]/, 'The line contains a no-break space', 'Retype its spaces.'],
  [/^```/, 'The line is a Markdown fence', 'Remove it.'],
  [/^(<{7}|={7}|>{7})/, 'The line marks a merge conflict', 'Resolve the conflict.'],
  [/[[{].*(?<=[[:,] *)\$\{/, 'Inside { } or [ ], a variable needs quotes', "Write '${NAME}'."],
];

interface Syntax {
  root: ParsedNode | null;
  diagnostics: Diagnostic[];
}

export function parseSyntax(source: SourceText, maxDepth: number): Syntax {
  const tokens = tokensOf(source, maxDepth);
  if (!Array.isArray(tokens)) return { root: null, diagnostics: [tokens] };

  const documents = newComposer().compose(tokens, true, source.text.length);
  const document = documents.next().value;
  if (!document) return { root: null, diagnostics: [] };

  const badTags = document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED');
  const diagnostics = explainAll([...document.errors, ...badTags], source);
  for (const { contents, range } of documents) {
    if (!contents || contents.range[0] === contents.range[1]) continue;
    const message = 'A second YAML document starts here.';
    const remedy = 'Keep one document per file.';
    diagnostics.push(diagnostic('spec/syntax', source.locate(range[0]), message, remedy));
    break;
  }
  return { root: document.contents, diagnostics };
}

/** The tokens, or the diagnostic for a limit that the text exceeds. */
function tokensOf(source: SourceText, maxDepth: number): CST.Token[] | Diagnostic {
  const [parser, heap] = [new Parser(), new HeapWatch()];
  const tokens: CST.Token[] = [];
  let [nodes, errors] = [0, 0];
  for (const lexeme of new Lexer().lex(source.text)) {
    for (const token of parser.next(lexeme)) {
      if (token.type !== 'error' || errors++ < MAX_SYNTAX_ERRORS) tokens.push(token);
    }
    // The composer recurses, so limit depth here. The stack also has the document and a scalar.
    if (parser.stack.length > maxDepth + 2) return tooDeep(source, parser.offset - 1, maxDepth);
    nodes += nodesFor(lexeme, parser.stack.at(-1));
    if (heap.isFull(nodes * BYTES_PER_NODE)) return outOfMemory(source, parser.offset);
  }
  tokens.push(...parser.end());
  return tokens;
}

function nodesFor(lexeme: string, open: CST.Token | undefined): number {
  // In `[a: 1]`, each pair is a mapping of its own.
  const isInList = open?.type === 'flow-collection' && open.start.source === '[';
  if (isInList && (lexeme === ':' || lexeme === '?')) return 3;
  return NODE_STARTS.has(lexeme.charAt(0)) ? 1 : 0;
}

function newComposer(): Composer {
  // The library's own check for duplicate keys is quadratic; `toData` does it instead.
  const composer = new Composer({
    schema: 'core',
    resolveKnownTags: false,
    merge: false,
    stringKeys: true,
    uniqueKeys: false,
  });
  // It keeps a stack trace for each error, which can fill the heap, and has no option to stop.
  type OnError = (at: unknown, code: string, ...rest: unknown[]) => void;
  const record = Reflect.get(composer, 'onError') as OnError;
  const counts = new Map<string, number>();
  const onError: OnError = (at, code, ...rest) => {
    const count = counts.get(code) ?? 0;
    counts.set(code, count + 1);
    if (count < MAX_SYNTAX_ERRORS) record(at, code, ...rest);
  };
  Reflect.set(composer, 'onError', onError);
  return composer;
}

/** At most one diagnostic for each line. */
function explainAll(errors: readonly YAMLError[], source: SourceText): Diagnostic[] {
  // A tab also breaks the lines around it, and their errors would hide the cause.
  const tabs = errors.flatMap((error) => tabErrorFor(error, source) ?? []);
  const found = tabs.length > 0 ? tabs : errors.map((error) => explanationOf(error, source));
  const byLine = new Map<number | undefined, Diagnostic>();
  for (const each of found) {
    if (!byLine.has(each.location?.line)) byLine.set(each.location?.line, each);
  }
  return [...byLine.values()].slice(0, MAX_SYNTAX_ERRORS);
}

/** The parser may blame a line above the tab: the start of the value that the tab continues. */
function tabErrorFor({ code, pos }: YAMLError, source: SourceText): Diagnostic | undefined {
  // JSON may be indented with tabs.
  if (/^\s*[{[]/.test(source.text)) return undefined;
  const start = source.locate(pos[0]);
  const tab = [start, source.locate(pos[1])].find((at) => /^ *\t/.test(at.source ?? ''));
  if (!tab && code !== 'TAB_AS_INDENT') return undefined;
  const message = 'The line is indented with a tab.';
  return diagnostic('spec/syntax', tab ?? start, message, 'Indent with spaces.');
}

function explanationOf({ code, message, pos }: YAMLError, source: SourceText): Diagnostic {
  const location = source.locate(pos[0]);
  const mistake = HIDDEN_MISTAKES.find(([line]) => line.test(location.source ?? ''));
  const cause = mistake?.[1] ?? (code === 'NON_STRING_KEY' ? 'A key is not text' : message);
  const remedy =
    mistake?.[2] ?? REMEDIES[code] ?? 'Check the quotes, brackets and indentation up to here.';
  return diagnostic('spec/syntax', location, `${cause}.`, remedy);
}

export function tooDeep(source: SourceText, offset: number, maxDepth: number): Diagnostic {
  const message = `The nesting is deeper than the limit of ${maxDepth} levels.`;
  return diagnostic('spec/limit', source.locate(offset), message, 'Flatten it.');
}
