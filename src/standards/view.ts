// What a descriptor may know about a service. The model's types satisfy these.
import type { JsonSchema } from '../json.js';
import type { Features } from './features.js';
import type { AppliedStandard, FromConfig, Scope, Standard, WiringContext } from './standard.js';

export interface OperationView {
  id: string;
  method: string;
  path: string;
  access: string | object;
  implementation: { kind: 'resource' | 'account' | 'custom'; action?: string };
  parameters: { name: string; in: string }[];
  body?: { content: { mediaType: string; schema: JsonSchema }[] };
  responses: { status: number; headers?: object }[];
}

export interface ServiceView {
  name: string;
  prefix: string;
  accounts?: {
    routes: string[];
    roles: string[];
    minPasswordLength: number;
    hasRateLimits: boolean;
  };
  schemas: object;
  errors: { code: string; status: number; messages: Record<string, string> }[];
  operations: OperationView[];
  resources: { tenantClaim?: string }[];
  /** From outer to inner. */
  standards: AppliedStandard[];
}

export function isWrite({ method }: { method: string }): boolean {
  return ['POST', 'PUT', 'PATCH', 'DELETE'].includes(method);
}

export function handlesSession({ implementation: { kind, action = '' } }: OperationView): boolean {
  return kind === 'account' && ['login', 'refresh', 'logout'].includes(action);
}

export function operationsIn({ operations }: Scope, service: ServiceView): OperationView[] {
  const only = 'only' in operations;
  const ids = new Set(only ? operations.only : operations.except);
  return service.operations.filter(({ id }) => ids.has(id) === only);
}

export function forConfig<Value extends object>(
  field: FromConfig<object, Value> | undefined,
  config: object,
): Value | undefined {
  return typeof field === 'function' ? field(config) : field;
}

export type Configured = Pick<AppliedStandard, 'standard' | 'config'>;

/** The features that these standards provide between them. */
export function featuresOf(standards: readonly Configured[]): Features {
  const each = standards.map(({ standard, config }) => forConfig(standard.provides, config));
  return Object.assign({}, ...each) as Features;
}

/** Where a feature applies, or undefined if no standard provides it. */
export function scopeOfFeature(service: ServiceView, feature: keyof Features): Scope | undefined {
  return service.standards.find((applied) => featuresOf([applied])[feature])?.scope;
}

/** The paths that these standards serve themselves, without a token. */
export function publicPathsOf(standards: readonly Configured[]): string[] {
  return standards.flatMap(({ standard, config }) => forConfig(standard.publicPaths, config) ?? []);
}

export function ignoresAppliesTo(standard: Standard, target: WiringContext['target']): boolean {
  return standard.scope === 'service' && !(target === 'app' && standard.selectsPathsInApps);
}

/** False unless both are enabled. */
export function runsBefore(first: string, second: string, { standards }: ServiceView): boolean {
  const ids = standards.map(({ standard }) => standard.id);
  return ids.includes(first) && ids.indexOf(first) < ids.indexOf(second);
}
