/** One file that a command adds, replaces or deletes. */
export interface Change {
  /** Relative to the project folder. */
  path: string;
  /** Absent for a new file. */
  before?: Buffer;
  /** Absent for a deleted file. */
  after?: Buffer;
  /** For a new file. A replaced one keeps its permissions. */
  mode?: number;
  /** For a file of the user's that a new version takes over as it is. */
  carriedFrom?: string;
  /** `before` holds work of the user's, so a copy is saved first. */
  forced?: boolean;
}
