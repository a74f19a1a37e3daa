import type { Location } from '../diagnostics/diagnostic.js';
import type { SourceText } from '../diagnostics/source-text.js';
import type { Files } from '../files.js';
import type { Json, JsonSchema } from '../json.js';
import type { CodeModule } from '../standards/code-module.js';
import type { Standard } from '../standards/standard.js';
import type { KeywordValues } from './field-keywords.js';
import type { OpenApiSpec } from './openapi/types.js';

export type SpecPath = readonly (string | number)[];

/** A spec's data, exactly as written and validated against its JSON Schema, with its source positions. */
export interface SpecDocument<Data> {
  data: Data;
  /** The location of the value, or of its key. For a missing path, that of its nearest ancestor. */
  locate(path: SpecPath, part?: 'key' | 'value'): Location;
}

export interface Specs {
  transformations: SpecDocument<TransformationsSpec>;
  /** The entries of the specs that transformations.yaml extends, nearest first, before the merge. */
  inherited: TransformationSpec[];
  /** The specs that transformations.yaml extends at any depth, nearest first. */
  extended: ExtendedSpec[];
  /** The locks and waivers. Absent if a spec has errors. */
  clauses?: Clauses;
  effects: SpecDocument<EffectsSpec>;
  api?: SpecDocument<ApiSpec>;
  /** OpenAPI 3, with references to other files resolved. */
  openapi?: SpecDocument<OpenApiSpec>;
  /** The built-in standards and the organisation's own, in the default order. */
  standards: readonly Standard[];
  /** The code that a config value names, by the standard's id and the key, as in `a.b`. */
  modules: ReadonlyMap<string, CodeModule>;
  /** The files of own standards and of `modules`. They are part of the snapshot. */
  copied: CopiedFiles;
  /** Self-contained equivalents of the specs, for a version's `build/` folder. */
  snapshot: Files;
}

/** Files as they were read, by the path of their copy. */
export type CopiedFiles = Map<string, SourceText>;

export interface ExtendedSpec {
  /** Relative to the project folder. */
  file: string;
  /** The name of the npm package that it is in. */
  package?: string;
  version?: string;
}

export interface TransformationsSpec {
  standards?: string[];
  transformations?: TransformationSpec[];
  composition_order?: { F_api?: string[]; F_persist?: string[] };
}

export type SelectionSpec = 'all' | 'io_morphisms' | string[];

export interface TransformationSpec {
  id: string;
  enabled?: boolean;
  config?: Record<string, unknown> | null;
  applies_to?: { include?: SelectionSpec; morphisms?: SelectionSpec; exclude?: string[] };
  locked?: boolean;
  overridable?: string[];
  waiver?: { reason: string; until: string };
}

/** A lock or a waiver: one entry with `locked` or `waiver`, and the order that goes with it. */
export interface Clause extends Pick<TransformationsSpec, 'composition_order'> {
  transformations: [TransformationSpec];
  /** The ids of the organisation's standards that its spec lists. */
  standards?: string[];
  /** For each config key that is a path: whether it names the file that the service uses. */
  same_files?: Record<string, boolean>;
}

/** In the order of the merge. */
export type Clauses = Record<'inherited' | 'own', SpecDocument<Clause>[]>;

export interface EffectsSpec {
  error_types?: { id: string; variants?: ErrorVariantSpec[] }[];
  environment_types?: { id: string; fields?: SettingSpec[] }[];
}

export interface ErrorVariantSpec {
  name: string;
  code?: string;
  http_status?: number;
  message?: string | Record<string, string>;
  description?: string;
  /** A field is a schema or a type name such as `String`. */
  payload?: Record<string, FieldSpec | string> | string | null;
}

export interface SettingSpec {
  name: string;
  type: 'String' | 'Int' | 'Float' | 'Bool';
  default?: Json;
  secret?: boolean;
  description?: string;
}

export interface ApiSpec {
  service?: { name?: string; title?: string; description?: string; prefix?: string };
  accounts?: AccountsSpec | null;
  resources?: Record<string, ResourceSpec>;
  operations?: Record<string, OperationSpec>;
  jobs?: Record<string, JobSpec>;
}

export const ACCOUNT_ROUTES = [
  'register',
  'login',
  'refresh',
  'logout',
  'me',
  'update_me',
  'change_password',
  'forgot_password',
  'reset_password',
] as const;

export type AccountRoute = (typeof ACCOUNT_ROUTES)[number];

export interface AccountsSpec {
  fields?: FieldSpecs;
  roles?: string[];
  routes?: AccountRoute[];
  min_password_length?: number;
  rate_limits?: boolean;
}

export type FieldSpec = JsonSchema & Partial<KeywordValues>;
export type FieldSpecs = Record<string, FieldSpec>;

export type AccessSpec = 'public' | 'authenticated' | 'creator' | string[];

export type AccessKey = 'create' | 'read' | 'update' | 'delete' | 'members';

export type RouteName = 'create' | 'list' | 'get' | 'replace' | 'update' | 'delete' | 'members';

export interface ResourceSpec {
  path?: string;
  description?: string;
  parent?: string;
  renamed_from?: string;
  fields?: FieldSpecs;
  roles?: string[];
  member_fields?: string[];
  access?: Partial<Record<AccessKey, AccessSpec>>;
  events?: boolean;
  batch?: boolean;
  routes?: RouteName[];
  key?: string;
  unique?: string[][];
  search?: string[];
  soft_delete?: boolean;
  audit?: boolean;
  tenant_claim?: string;
}

export interface OperationSpec {
  /** A method and a path, such as `POST /projects/{project_id}/archive`. */
  route: string;
  summary?: string;
  description?: string;
  within?: string;
  access?: AccessSpec;
  params?: FieldSpecs;
  query?: FieldSpecs;
  headers?: FieldSpecs;
  body?: FieldSpecs | FileSpec;
  raw_body?: boolean;
  /** Fields, in which the name of a resource may stand for a schema; that name alone; or a file. */
  output?: Record<string, FieldSpec | string> | string | FileSpec;
  deprecated?: boolean;
  tags?: string[];
  status?: number;
  errors?: string[];
}

/** A whole body that is one file. */
export interface FileSpec {
  type?: 'string';
  format: 'binary';
  description?: string;
  contentMediaType?: string;
  minLength?: number;
  maxLength?: number;
}

export interface JobSpec {
  description?: string;
  schedule?: string;
  timezone?: string;
  payload?: FieldSpecs;
  attempts?: number;
}
