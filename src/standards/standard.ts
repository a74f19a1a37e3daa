import type { Code } from '../diagnostics/catalogue.js';
import type { JsonSchema } from '../json.js';
import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import type { SpecPath } from '../spec/types.js';

/** Where a standard applies. Operations go by id; hand-written routes go by path. */
export interface Scope {
  operations: { only: string[] } | { except: string[] };
  /** Patterns with `*` wildcards. */
  paths: { include: string[]; exclude: string[] };
}

/** An enabled standard, with its defaults filled in and its `applies_to` resolved. */
export interface AppliedStandard<Config = object> {
  standard: Standard<Config>;
  config: Config;
  scope: Scope;
  /** `route` standards run from each route's ROUTE_STANDARDS region, the rest ahead of routing. */
  stage: 'app' | 'route';
}

/** Stands, in a factory's options, for something that a file of the service exports. */
export class Imported {
  constructor(
    readonly name: string,
    /** Relative to the service's `src/`, such as `domain/catalogue.ts`. */
    readonly file: string,
  ) {}
}

/**
 * One call in `setup.ts`: `factory(options, platform)`, or as much of that as the factory
 * takes. The file's imports decide which other templates and packages the service gets.
 */
export interface Wiring {
  /**
   * `request`: gives middleware for the standard's own place in the order.
   * `guard`: the same, and it runs again in each hand-written route, there selected by path.
   * `outer`: gives middleware that runs just outside auth, wherever the standard itself stands.
   * `storage`: gives an interceptor for storage and outbound calls, in `F_persist` order.
   * `errors`: gives the function that answers errors.
   * `effect`: is called for what it registers with the platform.
   */
  slot: 'request' | 'guard' | 'outer' | 'storage' | 'errors' | 'effect';
  /** Relative to `src/middleware/`. */
  file: string;
  factory: string;
  /** JSON values, and `Imported` or `Deferred` ones. A factory with none is called with none. */
  options?: Record<string, unknown>;
  /** The factory takes the platform after its options. */
  takesPlatform?: boolean;
  /** The factory takes the scope among its options, instead of being skipped outside it. */
  ownsScope?: boolean;
}

export interface WiringContext {
  service: Service;
  /** A hand-written app has no operations and no files but `runtime/` and `middleware/`. */
  target: 'service' | 'app';
  /** Resolves operation ids and paths with wildcards, as `applies_to.include` does. */
  scopeOf(entries: readonly string[]): Scope;
}

export interface Variable {
  name: string;
  description: string;
  example?: string;
}

export interface ConfigProblem {
  /** Below `config`. */
  path: SpecPath;
  message: string;
  remedy: string;
}

export interface ConfigWarning extends ConfigProblem {
  code: Code;
}

export interface Standard<Config = object> {
  id: string;
  summary: string;
  /** For the report, such as `Request → AuthenticatedRequest`. */
  transforms: string;
  /** The properties of `config`. Their defaults fill `Config`. */
  config: Record<string, JsonSchema>;
  /**
   * The keys that decide what code is generated, such as `header` or `rules.operations`. Any other
   * value may be `Deferred`, which `wire` must pass on untouched.
   */
  fixed?: string[];
  /** Applies whether it is listed or not, and stands outermost. */
  always?: boolean;
  /** Means nothing without api.yaml or OpenAPI. */
  needsApi?: boolean;
  /** Can wait until a route has matched, unless the order puts it outside one that cannot. */
  perRoute?: boolean;
  /** For one that only acts while the service starts: its file, relative to `src/`. */
  atStart?: string;
  /** Standards that must stand outside this one, each with the reason. */
  inside?: Record<string, string>;
  /** Environment variables that it reads, for `.env.example`. */
  variables?(config: Config): Variable[];
  /** Codes that it can answer for an operation in its scope. */
  errors?(config: Config, operation: Operation): string[];
  /** Request headers that it reads for an operation in its scope, for openapi.json. */
  requestHeaders?(config: Config, operation: Operation): { name: string; description: string }[];
  /** Paths that it serves without a token. */
  publicPaths?: string[];
  /** Entries of `config` that select operations, so that one which matches none is pointed out. */
  selectors?(config: Config): { path: SpecPath; entry: string }[];
  /** Faults that the schema cannot express. */
  check?(config: Config, service: Service): ConfigProblem[];
  /** Settings that are idle or risky. `written` are the keys that the spec states. */
  warnings?(config: Config, service: Service, written: readonly string[]): ConfigWarning[];
  wire(applied: AppliedStandard<Config>, context: WiringContext): Wiring[];
}
