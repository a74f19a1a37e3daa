import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import { Findings } from './findings.js';
import { attachedAcross } from './handlers.js';
import { readInjected } from './injected.js';
import { lawsHold, unsafeEdit } from './laws.js';
import { planInjection } from './plan.js';
import { Source } from './source.js';
import { planStrip } from './strip.js';
import { modifiedIn, skippedIn, type Modified, type Skipped } from './summary.js';
import { isWorthParsing, mayHaveMarkers, syntaxErrors } from './survey.js';
import { isScript, type Target } from './target.js';

export { serviceTarget, type Style, type Target } from './target.js';
export type { Modified, Skipped };

export interface Rewrite {
  /** Every file that was given. One with a diagnostic is unchanged. */
  files: Files;
  diagnostics: Diagnostic[];
}

export interface Injection extends Rewrite {
  /** Describes the result, not the edits, so it is the same on a second run. */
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
  const isAttached = attachedAcross(covered(files, target));
  const tooDeep = eachSource(files, target, (source) => {
    const error = source.syntaxError;
    if (error) {
      const reason = `the file does not parse: ${error.message}`;
      result.skipped.push({ file: source.file, line: source.line(error.position), reason });
      result.diagnostics.push(...syntaxErrors(source, target.entry));
      return;
    }
    const found = new Findings(source, target, isAttached);
    result.diagnostics.push(...found.blockers, ...found.sites.warnings);
    if (found.blockers.length > 0) return;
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
      const blockers = source.syntaxError ? syntaxErrors(source) : injected.blockers;
      result.diagnostics.push(...blockers);
      if (blockers.length === 0)
        result.files.set(file, source.preview(planStrip(source, injected)));
    });
  }
  return result;
}

/** Everything about markers, sends and routes that keeps these files from being standardized. */
export function inspectStandards(files: Files, target: Target): Diagnostic[] {
  const findings: Diagnostic[][] = [];
  const isAttached = attachedAcross(covered(files, target));
  eachSource(files, target, (source) => {
    if (source.syntaxError) return void findings.push(syntaxErrors(source, target.entry));
    const { blockers, fixable } = new Findings(source, target, isAttached);
    const line = ({ location }: Diagnostic): number => location?.line ?? 0;
    findings.push([...blockers, ...fixable].sort((a, b) => line(a) - line(b)));
  });
  return findings.flat();
}

/** Leaves a complete file as it is, however formatted. Any other is stripped and injected again. */
function standardize(found: Findings, target: Target): { after: Findings; lawsHeld: boolean } {
  if (found.fixable.length === 0 && found.injected.regions.length === 0) {
    return { after: found, lawsHeld: true };
  }
  const stripped = found.source.edit(planStrip(found.source, found.injected));
  const plain = found.of(stripped);
  const insertions = planInjection(stripped, plain.sites, target);
  const unchanged = stripped.preview(insertions) === found.source.content;
  const fresh = unchanged ? found : found.of(stripped.edit(insertions));
  const lawsHeld = !stripped.syntaxError && lawsHold(stripped.content, insertions, fresh);
  return { after: found.fixable.length === 0 ? found : fresh, lawsHeld };
}

/** The scripts that may get regions. */
export function covered(files: Files, target: Pick<Target, 'covers'>): Files {
  return new Map([...files].filter(([file]) => isScript(file) && target.covers(file)));
}

/** Visits each relevant file. Returns those on which the parser overflowed the stack. */
function eachSource(files: Files, target: Target, visit: (source: Source) => void): string[] {
  const tooDeep: string[] = [];
  for (const file of [...covered(files, target).keys()].sort()) {
    const text = files.get(file) as string;
    if (!isWorthParsing(file, text, target)) continue;
    try {
      Source.with(file, text, visit);
    } catch (error) {
      if (!(error instanceof RangeError) || file === target.entry) throw error;
      tooDeep.push(file);
    }
  }
  return tooDeep;
}
