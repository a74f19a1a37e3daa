import { endOfBlankAfter, startOfLineBefore } from './lines.js';
import { firstFrom, type Edit, type Span } from './source.js';
import { planStrip } from './strip.js';
import type { Survey } from './survey.js';

/** Checks the three marker laws on `result`, a fresh parse of `plain` after `insertions`. */
export function lawsHold(plain: string, insertions: readonly Edit[], result: Survey): boolean {
  const { source, injected, faults, gaps } = result;
  const settled = !source.syntaxError && faults.length === 0 && gaps.length === 0;
  return (
    settled &&
    source.preview(planStrip(source, injected)) === plain &&
    staysInRegions(insertions, result)
  );
}

function staysInRegions(insertions: readonly Edit[], { source, injected }: Survey): boolean {
  const { text } = source;
  const reaches: Span[] = injected.regions
    .filter(({ parent }) => !parent)
    .map(({ start, end }) => ({
      start: startOfLineBefore(text, start) ?? start,
      end: endOfBlankAfter(text, end) ?? end,
    }));
  let shift = 0;
  return insertions.every((edit) => {
    const start = edit.start + shift + edit.text.length - edit.text.trimStart().length;
    const end = edit.start + shift + edit.text.trimEnd().length;
    shift += edit.text.length;
    const reach = reaches[firstFrom(reaches, start + 1) - 1];
    return edit.end === edit.start && reach !== undefined && end <= reach.end;
  });
}
