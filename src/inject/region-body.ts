import { ts } from 'ts-morph';
import { NAMES, canonicalName, type Name } from './names.js';
import type { Region } from './regions.js';
import { startingIn, type Source } from './source.js';

export interface Import {
  name: Name;
  local: string;
  specifier: string;
}

/** The content of a region of whole statements, regardless of formatting. */
export type Body =
  | { kind: 'empty' }
  | { kind: 'commented-out' | 'foreign'; position: number }
  | { kind: 'imports'; imports: Import[] }
  | { kind: 'call'; arguments: string };

interface Token {
  text: string;
  position: number;
}

const IMPORT = /^import \{ ([^{}]+) \} from '(.+?)' /;
const REQUIRE = /^(?:const|let|var) \{ ([^{}]+) \} = require \( '(.+?)' \) /;
const CALL = /^(\S+) \( ((?:[^\s().,]+ \. )*[^\s().,]+(?: , env)?) \) /;

export function readBody(source: Source, region: Region): Body {
  const inside = { start: region.open.end, end: region.close.start };
  const [comment] = startingIn(source.comments, inside);
  const tokens = tokensOf(source.text, inside.start, inside.end);
  if (tokens.length === 0) {
    if (!comment) return { kind: 'empty' };
    const wasCode = comment.body.split(/\W+/).some(canonicalName);
    return { kind: wasCode ? 'commented-out' : 'foreign', position: comment.start };
  }

  let rest = tokens.map(({ text }) => `${text} `).join('');
  let body: Body | undefined;
  if (region.name === 'IMPORTS') {
    const imports: Import[] = [];
    for (let found = readImport(rest); found; found = readImport(rest)) {
      imports.push(...found.imports);
      rest = rest.slice(found.length);
    }
    body = { kind: 'imports', imports };
  } else {
    const [whole = '', callee = '', list = ''] = CALL.exec(rest) ?? [];
    const name = canonicalName(callee);
    if (name && NAMES[name].region === region.name) {
      body = { kind: 'call', arguments: list.replaceAll(' . ', '.').replace(' ,', ',') };
      rest = rest.slice(whole.length);
    }
  }
  if (body && rest === '') return comment ? { kind: 'foreign', position: comment.start } : body;
  let unread = rest.length;
  const first = tokens.findLast(({ text }) => (unread -= text.length + 1) <= 0);
  return { kind: 'foreign', position: first?.position ?? region.start };
}

function readImport(text: string): { imports: Import[]; length: number } | undefined {
  const [whole, list = '', specifier = ''] = IMPORT.exec(text) ?? REQUIRE.exec(text) ?? [];
  if (!whole) return undefined;
  const imports: Import[] = [];
  for (const entry of list.split(' , ')) {
    const [exported = '', local = exported] = entry.split(/ as | : /);
    const name = canonicalName(local);
    if (name !== exported) return undefined;
    imports.push({ name, local, specifier });
  }
  return { imports, length: whole.length };
}

/** Normalizes what a formatter may change: semicolons, trailing commas and quotes. */
function tokensOf(text: string, start: number, end: number): Token[] {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true);
  scanner.setText(text, start, end - start);
  const tokens: Token[] = [];
  for (let kind = scanner.scan(); kind !== ts.SyntaxKind.EndOfFileToken; kind = scanner.scan()) {
    const isString = kind === ts.SyntaxKind.StringLiteral;
    const token = isString ? `'${scanner.getTokenValue()}'` : scanner.getTokenText();
    if ((token === ')' || token === '}') && tokens.at(-1)?.text === ',') tokens.pop();
    if (token !== ';') tokens.push({ text: token, position: scanner.getTokenStart() });
  }
  return tokens;
}
