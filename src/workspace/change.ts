import type { Diagnostic } from '../diagnostics/diagnostic.js';

/** One file that a command adds, replaces or deletes. */
export interface Change {
  /** Relative to the project folder. */
  path: string;
  /** Absent for a new file. */
  before?: Buffer;
  /** Absent for a deleted file. */
  after?: Buffer;
  /** The permissions of a new file. A replaced file keeps its own. */
  mode?: number;
  /** The file of which this is an unchanged copy. */
  copiedFrom?: string;
  /** The file is deleted here only because it moves. */
  moved?: boolean;
  /** `before` contains the user's work, so it is backed up first. */
  forced?: boolean;
}

export interface Plan {
  changes: Change[];
  diagnostics: Diagnostic[];
  /** Folders such as node_modules/, to rename once the changes have been written. */
  renames?: { from: string; to: string }[];
}
