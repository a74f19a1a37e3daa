const REST_OF_LINE = /[ \t]*(?:\/\*(?:(?!\*\/).)*\*\/[ \t]*)*(?:\/\/.*)?(?:\r\n|\n|\r|$)/y;
const BLANK_REST_OF_LINE = /[ \t]*(?:\r\n|\n|\r|$)/y;

/** Where the line starts, if only indentation comes before `position`. */
export function startOfLineBefore(text: string, position: number): number | undefined {
  while (text[position - 1] === ' ' || text[position - 1] === '\t') position--;
  return position === 0 || /[\r\n]/.test(text.charAt(position - 1)) ? position : undefined;
}

/** Where the next line starts, if no code follows `position` on this one. */
export function endOfLineAfter(text: string, position: number): number | undefined {
  return endOfMatch(REST_OF_LINE, text, position);
}

/** Like `endOfLineAfter`, but no comment may follow either. */
export function endOfBlankAfter(text: string, position: number): number | undefined {
  return endOfMatch(BLANK_REST_OF_LINE, text, position);
}

export function lineEndOf(text: string): string {
  return /\r?\n/.exec(text)?.[0] ?? (text.includes('\r') ? '\r' : '\n');
}

function endOfMatch(pattern: RegExp, text: string, position: number): number | undefined {
  pattern.lastIndex = position;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
