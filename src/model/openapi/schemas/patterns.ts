import { patternError } from '../../schema/check.js';

const TOKEN = /\\[pPu]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|./gsu;
const CLASS_ESCAPE = /^\\([dDsSwW]|[pP]\{)/;
const NEEDLESS_ESCAPE = /^\\[^A-Za-z0-9^$\\.*+?()[\]{}|/]/;
const ANCHORS: Record<string, string> = { '\\A': '^', '\\z': '$', '\\Z': '$' };

/**
 * The pattern in the strict syntax of the u flag, which validators use. Most documents are written
 * for a looser one, with `\_` or `[\w-.]`. Undefined if it is in some other dialect.
 */
export function strictPattern(pattern: string): string | undefined {
  if (!patternError(pattern)) return pattern;
  // JavaScript would read a POSIX class or an intersection as plain characters.
  if (/\[:\w+:\]|&&\[/.test(pattern)) return undefined;
  let inClass = false;
  const tokens = pattern.match(TOKEN) ?? [];
  const strict = tokens.map((token, index) => {
    if (inClass) {
      inClass = token !== ']';
      const neighbours = [tokens[index - 1], tokens[index + 1]];
      const isNoRange = token === '-' && neighbours.some((each) => CLASS_ESCAPE.test(each ?? ''));
      if (isNoRange || token === '\\-') return '\\-';
    } else {
      inClass = token === '[';
      if (/^[\]{}]$/.test(token)) return `\\${token}`;
      if (ANCHORS[token]) return ANCHORS[token];
    }
    return NEEDLESS_ESCAPE.test(token) ? token.slice(1) : token;
  });
  return patternError(strict.join('')) ? undefined : strict.join('');
}
