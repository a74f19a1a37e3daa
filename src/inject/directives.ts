// The comments that keep an app's formatter and linter off the lines that a region has lengthened.
import type { Comment } from './comments.js';
import { startingIn, type Source, type Span } from './source.js';
import type { Style } from './target.js';

/** Prettier's takes no text of ours, so a comment in front says whose it is. */
const NO_FORMAT = {
  prettier: '/* stdgen */ // prettier-ignore',
  biome: '// biome-ignore format: stdgen',
};
const SIGNED = /^(stdgen|biome-ignore format: stdgen|eslint-(dis|en)able \S+ -- stdgen)$/;

/** Formatters may break these even if they fit: a long chain, or a callback in a body. */
const UNSTABLE = /\)\??\..*\)\??\.|envelope.*(=>|function)/i;

/**
 * The lines to write above and below some code. `lines` are those of its lines that have changed,
 * and `isOneLine` is whether it has no other.
 */
export function directivesFor(
  { formatter, maxLength }: Style,
  lines: string[],
  isOneLine: boolean,
): { above: string[]; below: string[] } {
  const [above, below]: [string[], string[]] = [[], []];
  const isTooLong = (line: string): boolean =>
    !!maxLength &&
    widthOf(line) > maxLength.limit &&
    !(maxLength.ignoresStrings && /['"`]/.test(line));
  if (lines.some(isTooLong)) {
    above.push(`/* eslint-disable ${maxLength?.rule} -- stdgen */`);
    below.push(`/* eslint-enable ${maxLength?.rule} -- stdgen */`);
  }
  const isStable = (line: string): boolean =>
    isOneLine && widthOf(line) <= (formatter?.width ?? 0) && !UNSTABLE.test(line);
  if (formatter && !lines.every(isStable))
    above.push(...formatter.names.map((name) => NO_FORMAT[name]));
  return { above, below };
}

/** Errs towards too wide, since the width of a tab or of a character is the tool's to decide. */
function widthOf(line: string): number {
  return line.replaceAll('\t', '    ').replace(/[^ -~]/g, '  ').length;
}

/** The comments in `span` that `directivesFor` has written. */
export function ownDirectives({ comments }: Source, span: Span): Comment[] {
  return startingIn(comments, span).filter(
    ({ body }, index, all) =>
      SIGNED.test(body) || (body === 'prettier-ignore' && all[index - 1]?.body === 'stdgen'),
  );
}
