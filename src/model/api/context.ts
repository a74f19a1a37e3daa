import type { JsonSchema } from '../../json.js';
import type { Claims } from '../claims.js';
import type { ErrorDefinition } from '../effects/types.js';
import type { Reporter } from '../reporter.js';
import { ref } from '../schema/build.js';
import type { Accounts, Service } from '../service.js';
import type { AuthPolicy } from '../standards/auth.js';

/** The part of the model that comes from api.yaml or from OpenAPI. */
export type ApiModel = Omit<
  Service,
  'settings' | 'errorTypes' | 'errors' | 'standards' | 'storageOrder'
>;

/** What building the API needs from effects.yaml and transformations.yaml. */
export interface SharedContext {
  errors: readonly ErrorDefinition[];
  /** The codes of effects.yaml, any of which a hook may return. */
  ownErrors: readonly string[];
  auth: AuthPolicy;
  /** Whether errors have the shape that a formatter of the user's gives them. */
  hasOwnErrorFormat: boolean;
}

/** What is shared while api.yaml is being turned into the model. */
export interface ApiContext extends SharedContext {
  prefix: string;
  accounts?: Accounts;
  /** The names of the OpenAPI document's schemas, in lower case. */
  documentTypes: ReadonlySet<string>;
  claims: Claims;
  schemas: Record<string, JsonSchema>;
}

/** Where the OpenAPI document has a schema of this name, that one keeps it. */
export function schemaName(name: string, context: ApiContext): string {
  return context.documentTypes.has(name.toLowerCase())
    ? schemaName(`Stored${name}`, context)
    : name;
}

/** Registers a named schema, and returns a reference to it. */
export function defineSchema(
  wanted: string,
  owner: string,
  schema: JsonSchema,
  where: Reporter,
  context: ApiContext,
): JsonSchema {
  const name = schemaName(wanted, context);
  context.claims.claim('type', name, owner, where);
  context.schemas[name] = schema;
  return ref(name);
}
