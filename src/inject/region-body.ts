import { ts } from 'ts-morph';
import { ownDirectives } from './directives.js';
import { isPreamble } from './modules.js';
import { NAMES, canonicalName } from './names.js';
import { isWhollyOwn, type Import } from './own-imports.js';
import type { Region } from './regions.js';
import { startingIn, type Source, type Span } from './source.js';

/** The content of a region of whole statements, regardless of formatting. */
export type Body =
  | { kind: 'empty' }
  | { kind: 'commented-out' | 'foreign'; position: number }
  /** `mixed-imports` if the injected imports are not exactly those between the markers. */
  | { kind: 'imports' | 'mixed-imports' }
  | { kind: 'call'; arguments: string };

interface Token {
  text: string;
  position: number;
}

const CALL = /^(\S+) \( ((?:[^\s().,]+ \. )*[^\s().,]+(?: , env)?) \) /;

export function readBody(source: Source, region: Region, imports: readonly Import[]): Body {
  const inside = { start: region.open.end, end: region.close.start };
  const directives = ownDirectives(source, inside);
  const comment = startingIn(source.comments, inside).find((each) => !directives.includes(each));
  const found =
    region.name === 'IMPORTS'
      ? importsIn(source, inside, imports)
      : callIn(region, tokensOf(source.text, inside));
  if (found.kind === 'mixed-imports' || found.kind === 'foreign' || !comment) return found;
  const wasCode = found.kind === 'empty' && comment.body.split(/\W+/).some(canonicalName);
  return { kind: wasCode ? 'commented-out' : 'foreign', position: comment.start };
}

function importsIn(source: Source, { start, end }: Span, imports: readonly Import[]): Body {
  const statements = source.tree.statements.filter(
    (node) => node.end > start && source.start(node) < end && !ts.isEmptyStatement(node),
  );
  const foreign = statements.find((node) => !isPreamble(node));
  if (foreign) return { kind: 'foreign', position: Math.max(source.start(foreign), start) };
  if (statements.length + imports.length === 0) return { kind: 'empty' };
  const isOwn = (node: ts.Statement): boolean => isWhollyOwn(node, imports);
  const isExact =
    statements.every(isOwn) && imports.every(({ statement }) => statements.includes(statement));
  return { kind: isExact ? 'imports' : 'mixed-imports' };
}

function callIn(region: Region, tokens: Token[]): Body {
  if (tokens.length === 0) return { kind: 'empty' };
  let rest = tokens.map(({ text }) => `${text} `).join('');
  const [whole = '', callee = '', list = ''] = CALL.exec(rest) ?? [];
  const name = canonicalName(callee);
  if (name && NAMES[name].region === region.name) rest = rest.slice(whole.length);
  if (rest === '')
    return { kind: 'call', arguments: list.replaceAll(' . ', '.').replace(' ,', ',') };
  let unread = rest.length;
  const first = tokens.findLast(({ text }) => (unread -= text.length + 1) <= 0);
  return { kind: 'foreign', position: first?.position ?? region.start };
}

/** Normalizes what a formatter may change: semicolons and trailing commas. */
function tokensOf(text: string, { start, end }: Span): Token[] {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true);
  scanner.setText(text, start, end - start);
  const tokens: Token[] = [];
  for (let kind = scanner.scan(); kind !== ts.SyntaxKind.EndOfFileToken; kind = scanner.scan()) {
    const token = scanner.getTokenText();
    if (token === ')' && tokens.at(-1)?.text === ',') tokens.pop();
    if (token !== ';') tokens.push({ text: token, position: scanner.getTokenStart() });
  }
  return tokens;
}
