import { catalogue, type Code } from './catalogue.js';
import type { Severity } from './codes/definition.js';

/** A position in a file. Lines and columns count from 1. */
export interface Location {
  /** Relative to the project folder. */
  file: string;
  line: number;
  column: number;
  /** The text of that line, shown under the message. */
  source?: string;
}

export interface Diagnostic {
  code: Code;
  severity: Severity;
  message: string;
  remedy: string;
  /** Absent only when the problem is not in a file, as with a bad flag. */
  location?: Location;
  /** A second place, such as the lock that `location` breaks. */
  related?: { message: string; location: Location };
}

export function diagnostic(
  code: Code,
  location: Location | undefined,
  message: string,
  remedy: string,
  related?: Diagnostic['related'],
): Diagnostic {
  const { severity } = catalogue[code];
  return { code, severity, message, remedy, location, ...(related && { related }) };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** Stops a command for a reason the user can fix. Exit code 1 is a conflict, 2 is bad input. */
export class StdgenError extends Error {
  override readonly name = 'StdgenError';

  constructor(
    readonly diagnostics: Diagnostic[],
    readonly exitCode: 1 | 2,
  ) {
    super(diagnostics.map(({ message }) => message).join('\n'));
  }
}
