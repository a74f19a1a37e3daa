import { catalogue, type Code } from './catalogue.js';
import type { CodeDefinitions, Severity } from './codes/definition.js';

/** A place in a file. Lines and columns count from 1. */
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
  /** Absent only when no file is at fault, as with a bad flag. */
  location?: Location;
}

export function diagnostic(
  code: Code,
  location: Location | undefined,
  message: string,
  remedy: string,
): Diagnostic {
  const { severity } = (catalogue as CodeDefinitions)[code] ?? { severity: 'error' };
  return { code, severity, message, remedy, location };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** Stops a command for a reason the user can mend. Exit code 1 is a conflict, 2 is bad input. */
export class StdgenError extends Error {
  override readonly name = 'StdgenError';

  constructor(
    readonly diagnostics: Diagnostic[],
    readonly exitCode: 1 | 2,
  ) {
    super(diagnostics.map(({ message }) => message).join('\n'));
  }
}
