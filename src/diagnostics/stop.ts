import { diagnostic, hasErrors, StdgenError, type Diagnostic } from './diagnostic.js';
import { ordered } from './render.js';

/** Throws with exit code 1 if any diagnostic is an error. Otherwise returns the warnings. */
export function stopOnErrors(diagnostics: Diagnostic[]): Diagnostic[] {
  if (hasErrors(diagnostics)) throw new StdgenError(ordered(diagnostics), 1);
  return diagnostics;
}

export function badUsage(message: string, remedy: string): StdgenError {
  return new StdgenError([diagnostic('usage/invalid', undefined, message, remedy)], 2);
}
