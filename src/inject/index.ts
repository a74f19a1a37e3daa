import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import { readInjected } from './injected.js';
import { lawsHold, unsafeEdit } from './laws.js';
import { planInjection } from './plan.js';
import { Source } from './source.js';
import { planStrip } from './strip.js';
import { modifiedIn, skippedIn, type Modified, type Skipped } from './summary.js';
import { isWorthParsing, mayHaveMarkers, survey, syntaxErrors, type Survey } from './survey.js';
import { isScript, type Target } from './target.js';

export { serviceTarget, type Target } from './target.js';
export type { Modified, Skipped };

export interface Rewrite {
  /** Every file that was given. One with a diagnostic is as it was. */
  files: Files;
  diagnostics: Diagnostic[];
}

export interface Injection extends Rewrite {
  /** Describes the result, so it is the same when there was nothing left to do. */
  modified: Modified[];
  skipped: Skipped[];
  /** The number of sends that are wrapped in the result. */
  wrapped: number;
  /** Whether the three marker laws held for every file in this run. */
  lawsHeld: boolean;
}

export function injectStandards(files: Files, target: Target): Injection {
  const result: Injection = {
    files: new Map(files),
    diagnostics: [],
    modified: [],
    skipped: [],
    wrapped: 0,
    lawsHeld: true,
  };
  const tooDeep = eachSource(files, target, (source) => {
    const error = source.syntaxError;
    if (error) {
      const reason = `the file does not parse: ${error.message}`;
      result.skipped.push({ file: source.file, line: source.line(error.position), reason });
      result.diagnostics.push(...syntaxErrors(source, target.entry));
      return;
    }
    const found = survey(source, target);
    result.diagnostics.push(...found.faults);
    if (found.faults.length > 0) return;
    const { after, lawsHeld } = standardize(found, target);
    result.lawsHeld &&= lawsHeld;
    if (!lawsHeld) return void result.diagnostics.push(unsafeEdit(source, after));
    result.files.set(source.file, after.source.content);
    result.modified.push(...modifiedIn(after));
    for (const skipped of skippedIn(after)) result.skipped.push(skipped);
    result.wrapped += after.sites.sends.length;
  });
  for (const file of tooDeep) {
    result.skipped.push({ file, line: 1, reason: 'the file is nested too deeply to parse' });
  }
  return result;
}

export function stripStandards(files: Files): Rewrite {
  const result: Rewrite = { files: new Map(files), diagnostics: [] };
  for (const [file, text] of files) {
    if (!isScript(file) || !mayHaveMarkers(text)) continue;
    Source.with(file, text, (source) => {
      const injected = readInjected(source);
      const faults = source.syntaxError ? syntaxErrors(source) : injected.faults;
      result.diagnostics.push(...faults);
      if (faults.length === 0) result.files.set(file, source.preview(planStrip(source, injected)));
    });
  }
  return result;
}

/** Everything about markers, sends and routes that keeps these files from being standardized. */
export function inspectStandards(files: Files, target: Target): Diagnostic[] {
  const findings: Diagnostic[][] = [];
  eachSource(files, target, (source) => {
    if (source.syntaxError) return void findings.push(syntaxErrors(source, target.entry));
    const { faults, gaps } = survey(source, target);
    const line = ({ location }: Diagnostic): number => location?.line ?? 0;
    findings.push([...faults, ...gaps].sort((a, b) => line(a) - line(b)));
  });
  return findings.flat();
}

/** A file with no gaps stays as it is, however it has been formatted. Any other is done afresh. */
function standardize(found: Survey, target: Target): { after: Survey; lawsHeld: boolean } {
  if (found.gaps.length === 0 && found.injected.regions.length === 0) {
    return { after: found, lawsHeld: true };
  }
  const stripped = found.source.edit(planStrip(found.source, found.injected));
  const plain = stripped === found.source ? found : survey(stripped, target);
  const insertions = planInjection(stripped, plain.sites, target);
  const unchanged = stripped.preview(insertions) === found.source.content;
  const fresh = unchanged ? found : survey(stripped.edit(insertions), target);
  const lawsHeld = !stripped.syntaxError && lawsHold(stripped.content, insertions, fresh);
  return { after: found.gaps.length === 0 ? found : fresh, lawsHeld };
}

/** Gives the files on which the parser ran out of stack. */
function eachSource(files: Files, target: Target, visit: (source: Source) => void): string[] {
  const tooDeep: string[] = [];
  for (const file of [...files.keys()].sort()) {
    const text = files.get(file) as string;
    if (!isScript(file) || !target.covers(file) || !isWorthParsing(file, text, target)) continue;
    try {
      Source.with(file, text, visit);
    } catch (error) {
      if (!(error instanceof RangeError) || file === target.entry) throw error;
      tooDeep.push(file);
    }
  }
  return tooDeep;
}
