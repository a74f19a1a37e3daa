export interface ProjectOptions {
  /** The project folder; by default the current one. */
  cwd?: string;
  /** Called as each step starts. */
  onProgress?: (step: string) => void;
}

export interface WriteOptions extends ProjectOptions {
  /** Writes nothing, and returns the diff. */
  dryRun?: boolean;
  /** A folder to put before each path in that diff. */
  diffPrefix?: string;
  /** Replaces files that were edited or are in the way, after saving a copy of each. */
  force?: boolean;
}

export interface VersionOptions extends WriteOptions {
  /** Such as `v2`; by default the newest version, or v1. */
  at?: string;
}

export interface GenerateOptions extends VersionOptions {
  /** Lets a migration drop stored data. */
  allowDataLoss?: boolean;
}

export interface BuildOptions extends GenerateOptions {
  /** Creates a new version, and leaves the older ones as they are. */
  next?: boolean;
}

export interface RegenerateOptions extends GenerateOptions {
  /** Every version, in one write. */
  all?: boolean;
}
