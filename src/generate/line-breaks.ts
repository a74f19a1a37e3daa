// Breaks the generated lines that are too long. Prettier would do it too, but far too slowly.

export const LINE_WIDTH = 100;

/** CJK characters, which take two columns. */
const WIDE = /[\u2e80-\ud7a3\uff01-\uff60]/g;
const STRING_OR_COMMENT = /(['"`])(?:\\.|(?!\1).)*\1|\/\/.*|\/\*.*?\*\//g;
const BRACKET = /[()[\]{}]|<(?! )|(?<![= ])>/g;

/** These three match an `outline`. */
const GROUP = /[([{<]~+[)\]}>]/g;
const OPERATOR = /(?::|,| =| =>| &| as) |\((?=~)/g;
const LAST_ARGUMENT_LITERAL = /(?<=^|[,:] )[{[]~+[}\]]$/;

export function fitLines(source: string): string {
  const mayBeTooLong = source.search(WIDE) < 0 ? /\n(.{101,})/g : /\n(.{51,})/g;
  return `\n${source}`.replace(mayBeTooLong, (_, line: string) => `\n${fitLine(line)}`).slice(1);
}

/** Breaks one line of TypeScript until it fits, or until only a string or a name is left. */
export function fitLine(line: string): string {
  if (widthOf(line) <= LINE_WIDTH) return line;
  const text = line.trimStart();
  const pad = line.slice(0, -text.length);
  const room = LINE_WIDTH - pad.length;
  if (/^(\/\/|\/?\*+) /.test(text)) return pad + breakComment(text, room).join(`\n${pad}`);
  const parts = breakUnion(text) ?? breakBrackets(text, room) ?? breakAfterOperator(text, room);
  return parts?.map((part) => fitLine(pad + part)).join('\n') ?? line;
}

function widthOf(text: string): number {
  return text.length + (text.match(WIDE)?.length ?? 0);
}

function breakComment(text: string, room: number): string[] {
  const body = /^\/\*\* (.*) \*\/$/.exec(text)?.[1];
  if (body) return ['/**', ...breakComment(`* ${body}`, room - 1).map((each) => ` ${each}`), ' */'];
  const [prefix, first, ...words] = text.split(/ +/);
  const lines = [`${prefix} ${first}`];
  for (const word of words) {
    if (widthOf(`${lines.at(-1)} ${word}`) > room) lines.push(`${prefix} ${word}`);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}

/** The code with `~` for each character of a string, of a comment, or between paired brackets. */
function outline(code: string): string {
  let masked = code.replace(STRING_OR_COMMENT, (text) => '~'.repeat(text.length));
  const opened: number[] = [];
  for (const { 0: bracket, index } of masked.matchAll(BRACKET)) {
    if ('([{<'.includes(bracket)) opened.push(index + 1);
    else masked = masked.slice(0, opened.pop() ?? index).padEnd(index, '~') + masked.slice(index);
  }
  return masked;
}

/** Splits at each separator that is outside strings and brackets. */
function split(code: string, separator: string): string[] {
  let end = -separator.length;
  return outline(code)
    .split(separator)
    .map(({ length }) => code.slice(end + separator.length, (end += separator.length + length)));
}

function breakUnion(code: string): string[] | undefined {
  const [first = '', ...others] = code.includes(' | ') ? split(code, ' | ') : [];
  if (others.length === 0) return undefined;
  const members = others.map((member) => `| ${member}`);
  const head = /^.*(?::| =)(?= )/.exec(outline(first))?.[0].length;
  if (!head) return [/^[|)\]}>]/.test(first) ? first : `| ${first}`, ...members];
  return [first.slice(0, head), ...[`|${first.slice(head)}`, ...members].map(indented)];
}

/** Gives each item of the widest pair of brackets its own line. */
function breakBrackets(code: string, room: number): string[] | undefined {
  const [widest] = [...outline(code).matchAll(GROUP)]
    .filter(({ index }) => index < room)
    .sort((a, b) => b[0].length - a[0].length);
  if (!widest) return undefined;
  let [start, end] = [widest.index + 1, widest.index + widest[0].length - 1];
  // As in `f(a, {`, a literal that ends a call opens on the call's line.
  const last = code[end] === ')' && LAST_ARGUMENT_LITERAL.exec(outline(code.slice(start, end)));
  if (last && start + last.index < room) [start, end] = [start + last.index + 1, end - 1];

  const [head, inside] = [code.slice(0, start), code.slice(start, end).trim()];
  const separator = outline(inside).includes('; ') ? ';' : ',';
  const items = split(inside, `${separator} `);
  // Type arguments, an index and a parenthesized type cannot end in a comma.
  const isList = items.length > 1 ? !head.endsWith('<') : /(\{|[\w>]\()$/.test(head);
  const lines = items.map((item, at) => item + (isList || at < items.length - 1 ? separator : ''));
  const rest = [...lines.map(indented), code.slice(end)];
  return [head, ...(code.startsWith('| ') ? rest.map(indented) : rest)];
}

function breakAfterOperator(code: string, room: number): string[] | undefined {
  const ends = [...outline(code).matchAll(OPERATOR)].map((match) => match.index + match[0].length);
  const end = ends.findLast((each) => each <= room + 1) ?? ends[0];
  if (end === undefined) return undefined;
  const rest = indented(code.slice(end));
  const isFutile = widthOf(rest) > room && /^ *~+[,;]?$/.test(outline(rest));
  return isFutile ? undefined : [code.slice(0, end).trimEnd(), rest];
}

function indented(line: string): string {
  return `  ${line}`;
}
