// What a scripted probe works with.
import type { ServiceView } from './view.js';

export interface ProbeRequest {
  /** By default GET. */
  method?: string;
  path: string;
  headers?: Record<string, string>;
}

export interface ProbeResponse {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string | undefined>;
  /** Decoded, if it was compressed. */
  text: string;
  /** The whole body, if it is JSON. */
  body: unknown;
  /** Read from the service's error format. */
  error?: { code?: unknown; message?: unknown; details?: unknown };
}

/** A running service or app, as a client without credentials sees it. */
export interface Target {
  service: ServiceView;
  /** The paths that take GET, of those that the standard applies to. Their ids name no row. */
  paths: string[];
  /** A path that has no route, if the standard applies to it. */
  unknownPath?: string;
  /** Takes GET, HEAD and OPTIONS only. */
  send(request: ProbeRequest): Promise<ProbeResponse>;
}

export type Lab = Target;
