import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Findings } from './findings.js';
import { endOfBlankAfter, startOfLineBefore } from './lines.js';
import { firstFrom, type Edit, type Source, type Span } from './source.js';
import { planStrip } from './strip.js';

/** Checks the three marker laws on `result`, a fresh parse of `plain` after `insertions`. */
export function lawsHold(plain: string, insertions: readonly Edit[], result: Findings): boolean {
  const { source, injected, blockers, fixable } = result;
  const isClean = !source.syntaxError && blockers.length === 0 && fixable.length === 0;
  return (
    isClean &&
    source.preview(planStrip(source, injected)) === plain &&
    staysInRegions(insertions, result)
  );
}

export function unsafeEdit(original: Source, { blockers, fixable }: Findings): Diagnostic {
  const cause = [...blockers, ...fixable][0]?.message ?? 'They could not be taken out again.';
  const message = `The standards cannot be put into this file safely. ${cause}`;
  const remedy =
    'Opt unusual sends out with "// stdgen-ignore", and report this as a bug of stdgen.';
  return diagnostic('source/unsafe-edit', original.locate(0), message, remedy);
}

function staysInRegions(insertions: readonly Edit[], { source, injected }: Findings): boolean {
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
