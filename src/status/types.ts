// The results of `status`. Every path in them starts at the folder that it ran in.
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { ApiChange } from '../diff/change.js';

export type ProjectKind = 'generated' | 'hand-written';

export interface ServiceRow {
  path: string;
  ok: boolean;
  /** Null for a folder that cannot be read. */
  kind: ProjectKind | null;
  diagnostics: Diagnostic[];
}

export interface StatusResult<Row extends ServiceRow = ServiceStatus> {
  /** Every service is ok. */
  ok: boolean;
  /** Today in UTC, such as `2031-03-01`. */
  date: string;
  /** The version of stdgen that ran. */
  tool: string;
  services: Row[];
}

/** It is `ok` if `check` passes. */
export interface ServiceStatus extends ServiceRow, Reported {
  /** The version of stdgen that last wrote it, if any has. */
  tool: { version: string | null; up_to_date: boolean };
  contract: {
    /** Each shared spec: its package and version, or else its file. */
    extends: string[];
    /** Whether the service was built with the standards that its specs now ask for, if known. */
    up_to_date: boolean | null;
  };
  verified: boolean;
}

/** What the last build recorded in the service's report. */
export interface Reported {
  /** From outer to inner. */
  standards: string[];
  locked: string[];
  waivers: WaiverStatus[];
  /** Null if there is no report. */
  open_routes: OpenRoutes | null;
  skipped: { file: string; line: number; reason: string }[];
  adopted: { file: string; reason: string }[];
  /** The file whose middleware runs ahead of every standard, if there is one. */
  before_standards?: string;
  verification: 'passed' | 'failed' | 'stale' | 'not_run';
}

export interface WaiverStatus {
  standard: string;
  /** What it allows, such as `excludes /webhooks/*`. */
  waives: string[];
  reason: string;
  until: string;
  /** Negative once it has expired. */
  days_left: number;
}

export interface OpenRoutes {
  /** If false, every route is open. */
  auth: boolean;
  /** The public ones. `route` is null if the specs cannot be read, or no longer have it. */
  operations: { id: string; route: string | null }[];
  paths: string[];
  /** Present if auth covers only these paths, so that other hand-written routes are open. */
  outside?: string[];
}

/** What a candidate contract would do to a service. It is `ok` if that builds and breaks nobody. */
export interface ServiceImpact extends ServiceRow {
  /** False if the service extends no spec that the candidate could replace. */
  affected: boolean;
  builds: boolean;
  breaking: boolean;
  changes: ApiChange[];
  /** The number of files that the build would add, change or delete. */
  files: number;
}

export interface ImpactResult extends StatusResult<ServiceImpact> {
  /** The candidate, as it was given. */
  contract: string;
}
