import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import { Source } from './source.js';
import type { Target } from './target.js';

export function mayHaveMarkers(text: string): boolean {
  return /STANDARDI[SZ]ATION|<<</i.test(text);
}

const SEND = /\b(jsonp?|send)\b|\.(end|write)\(|\]\s*\(|@(http)?(get|post|put|patch|delete|all)\(/i;
const ROUTER = /express|router|\bapp\b|\b_?req(uest)?\b|\(\s*["'`]\//i;

/** Reads each script that may have routes. The injector lists one that is nested too deeply. */
export function readRouteFiles<Item>(scripts: Files, read: (source: Source) => Item[]): Item[] {
  return [...scripts].flatMap(([file, text]) => {
    try {
      return ROUTER.test(text) ? Source.with(file, text, read) : [];
    } catch (error) {
      if (error instanceof RangeError) return [];
      throw error;
    }
  });
}

/** Most files need no injection, and searching their text is far cheaper than parsing it. */
export function isWorthParsing(file: string, text: string, target: Target): boolean {
  return (
    file === target.entry ||
    mayHaveMarkers(text) ||
    (target.wrap !== 'none' && SEND.test(text)) ||
    (target.routeStandards && ROUTER.test(text))
  );
}

/** A file that does not parse can be left alone, unless it is the entry or has regions. */
export function syntaxErrors(source: Source, entry?: string): Diagnostic[] {
  const error = source.syntaxError;
  const matters = source.file === entry || source.text.includes('<<< STANDARDIZATION:');
  if (!error || !matters) return [];
  const location = source.locate(error.position);
  const message = `The file does not parse: ${error.message}`;
  return [diagnostic('source/syntax-error', location, message, 'Fix the syntax and run again.')];
}
