import type { JsonSchema } from '../../json.js';
import type { Claims } from '../claims.js';
import type { ErrorDefinition } from '../effects/types.js';
import type { Reporter } from '../reporter.js';
import { ref } from '../schema/build.js';
import type { Service } from '../service.js';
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
}

/** What is shared while api.yaml is being turned into the model. */
export interface ApiContext extends SharedContext {
  prefix: string;
  hasAccounts: boolean;
  claims: Claims;
  schemas: Record<string, JsonSchema>;
}

/** Registers a named schema, and returns a reference to it. */
export function defineSchema(
  name: string,
  owner: string,
  schema: JsonSchema,
  where: Reporter,
  { claims, schemas }: ApiContext,
): JsonSchema {
  claims.claim('type', name, owner, where);
  schemas[name] = schema;
  return ref(name);
}
