// The descriptor type. The rest of the tool knows a standard only through these fields.
import type { Code } from '../diagnostics/catalogue.js';
import type { Location } from '../diagnostics/diagnostic.js';
import type { JsonSchema } from '../json.js';
import type { CodeModule, ModuleShape } from './code-module.js';
import type { ConfigPath } from './deferred.js';
import type { DeclaredError } from './errors.js';
import type { Features } from './features.js';
import type { Probe, ScriptedProbe, TestSetup } from './probe.js';
import type { OperationView, ServiceView } from './view.js';

export interface Standard<Config = object> {
  id: string;
  summary: string;
  /** For the report, such as `Request → AuthenticatedRequest`. */
  transforms: string;
  /** The schema of each config key. Their defaults fill `Config`. */
  config: Record<string, JsonSchema>;
  /**
   * The keys that decide what code is generated, such as `header` or `rules.operations`. Any other
   * value may be `Deferred`, which `wire` must pass on untouched.
   */
  fixed?: string[];
  /** The keys that also take the path of a `.ts` file. Such a value becomes a `CodeModule`. */
  modules?: Record<string, ModuleShape>;

  /** Enabled whether it is listed or not, and placed outermost. */
  always?: boolean;
  /** Not available to hand-written apps. */
  needsApi?: boolean;
  /** May run after routing, unless the order puts it outside a standard that may not. */
  perRoute?: boolean;
  /** The standards that must run before this one, each with the reason. */
  inside?: Record<string, string>;
  /** The standards that must run after it. */
  outside?: Record<string, string>;
  /** Leaves out /health and the other paths that a service serves without a token. */
  skipsSystemPaths?: boolean;
  /** `service` ignores `applies_to`. `access` covers the operations that are not public. */
  scope?: 'service' | 'access';
  /** In a hand-written app, it honours `applies_to` despite `scope: 'service'`. */
  selectsPathsInApps?: boolean;
  /** What to do instead of writing an `applies_to` that is ignored. */
  scopeHint?: string;
  actsOn?: 'reads' | 'writes';

  /** A built-in standard's are in the catalogue even with it off: other code may throw them. */
  errors?: DeclaredError[];
  /** The codes that its standard.yaml mentions, which the catalogue must have. */
  errorReferences?: { code: string; path: ConfigPath }[];
  /** The codes that it can return for an operation in its scope. By default, those of `errors`. */
  errorsFor?(config: Config, operation: OperationView): string[];
  headers?: {
    /** Those that it reads, for openapi.json. */
    request?(config: Config, operation: OperationView): RequestHeader[];
    /** The names of those that every request must have. */
    required?(config: Config): string[];
    /** Those that it sets, which pages of other origins must be allowed to read. */
    response?: FromConfig<Config, string[]>;
    /** Those that `verify` adds to a request, to exercise the standard. */
    probe?(operation: OperationView): Record<string, string> | undefined;
  };
  /** The environment variables that it reads, for `.env.example`. */
  variables?: FromConfig<Config, Variable[]>;
  /** The paths that it serves itself, without a token. */
  publicPaths?: FromConfig<Config, string[]>;
  provides?: FromConfig<Config, Features>;
  /** The changes that `diff` reports as breaking. Any other is compatible. */
  breaking?: { added?: boolean; removed?: boolean; config?: Record<string, BreakingRule> };

  /** For `init --app`: the packages, or patterns of code, that do the same job in an app. */
  replaces?: (string | { name: string; pattern: RegExp; serves?: string })[];
  /** For `init --app`: comment lines to write below its entry. */
  example?: string[];
  /** For `init --app --keep-responses`: the lines of its entry that make it change no response. */
  keepResponses?: string[];
  /** The config entries that select operations. One that matches none gets a warning. */
  selectors?(config: Config): { path: ConfigPath; entry: string }[];
  /** Problems that the schema cannot express. `written` are the keys that the spec states. */
  check?(config: Config, service: ServiceView, written: readonly string[]): Problem[];
  /** Problems of a service that does not enable it. */
  checkDisabled?(service: ServiceView): Omit<Problem, 'path'>[];

  test?(config: Config): TestSetup;
  probes?(config: Config): Probe[];
  /** `run` probes get their `config` with the variables of the run filled in. */
  scriptedProbes?(config: Config, service: ServiceView): ScriptedProbe[];

  /** For a standard that is a folder: its code, which takes the place of a template. */
  code?: () => CodeModule;
  /** The version range of each package that `code` imports. */
  packages?: Record<string, string>;
  /** The exports of `code` that become properties of `Env`. */
  values?: { name: string; description: string }[];
  /** Only for an organisation's own standard: a position in its standard.yaml. */
  locate?: (path: ConfigPath) => Location;
  /** Templates for the service's root folder, such as alert rules. */
  files?: string[];
  /** The tables that it needs, which the service creates outside its migrations. */
  tables?: Imported[];
  /** For a standard that replaces references in the environment at start. */
  resolver?: {
    /** Relative to the service's `src/`. */
    file: string;
    isReference(value: unknown): boolean;
    /** The URL scheme of each module of `engine/secrets/` that the service needs. */
    sources(config: Config): Record<string, string>;
  };
  wire(applied: AppliedStandard<Config>, context: WiringContext): Wiring[];
}

/** A constant, or a function of the config. The method syntax keeps `Config` bivariant. */
export type FromConfig<Config, Value> = Value | { get(config: Config): Value }['get'];

/** When a new value of a config key breaks callers. `src/diff/standards.ts` defines the names. */
export type BreakingRule =
  | 'changed'
  | 'changed_ignoring_case'
  | 'entry_removed'
  | 'restricted'
  | 'lowered'
  | ((before: unknown, after: unknown) => boolean);

export interface RequestHeader {
  name: string;
  description?: string;
  required?: boolean;
}

export interface Variable {
  name: string;
  description: string;
  example?: string;
}

export interface Problem {
  code: Code;
  path: ConfigPath;
  message: string;
  remedy: string;
}

/** Where a standard applies. Operations are selected by id, hand-written routes by path. */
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
  /** `route` standards run from each route's ROUTE_STANDARDS region, the rest before routing. */
  stage: 'app' | 'route';
}

/** A reference to an export of one of the service's files. */
export class Imported {
  constructor(
    readonly name: string,
    /** Relative to the service's `src/`, such as `domain/catalogue.ts`. */
    readonly file: string,
    /** Its name there, if that differs. */
    readonly exported = name,
  ) {}
}

/**
 * One call in `setup.ts`: `factory(options, platform)`, or as much of that as the factory
 * takes. The file's imports decide which other templates and packages the service gets.
 */
export interface Wiring {
  /**
   * What the factory returns.
   * `request` (the default): middleware for the standard's own place in the order.
   * `guard`: the same, but it runs again in each hand-written route, selected there by path.
   * `outer`: middleware that runs just before the guards, wherever the standard itself is.
   * `storage`: an interceptor for storage and outbound calls, in `F_persist` order.
   * `errors`: the error handler.
   * `effect`: nothing. It is called once, however many standards ask for it.
   */
  slot?: 'request' | 'guard' | 'outer' | 'storage' | 'errors' | 'effect';
  /** Relative to `src/middleware/`. By default, the id in kebab case. */
  file?: string;
  /** By default, the id in camel case. */
  factory?: string;
  /** For a standard's `code`: the export that is imported as `factory`. */
  exported?: string;
  /** JSON values, and `Imported` or `Deferred` ones. */
  options?: Record<string, unknown>;
  takesPlatform?: boolean;
  /** The factory takes the scope among its options, instead of being skipped outside it. */
  ownsScope?: boolean;
}

export interface WiringContext {
  service: ServiceView;
  /** A hand-written app has no operations, no storage and no `domain/env.ts`. */
  target: 'service' | 'app';
  /** Resolves operation ids and paths with wildcards, as `applies_to.include` does. */
  scopeOf(entries: readonly string[]): Scope;
}
