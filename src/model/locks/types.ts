import type { Diagnostic, Location } from '../../diagnostics/diagnostic.js';
import type { SpecPath } from '../../spec/types.js';

export interface Lock {
  standard: string;
  /** Where it is locked, as the second place of an error. */
  origin: Diagnostic['related'];
}

export interface Waiver {
  standard: string;
  reason: string;
  /** The last day, as YYYY-MM-DD. */
  until: string;
  /** What it allows that a lock forbids, such as `excludes /webhooks/*`. */
  waives: string[];
  /** Only a waiver in the project's own spec covers adopted files and ignored sends. */
  isOwn: boolean;
  location: Location;
}

/** One way in which a service differs from what a lock requires. */
export interface Deviation {
  /** What differs. It is the same whichever lock the service is compared with. */
  aspect: string;
  /** Continues "This spec …", such as `excludes /webhooks/*`. */
  what: string;
  /** In transformations.yaml. */
  path: SpecPath;
}
