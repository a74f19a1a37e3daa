import type { Operation } from '../../model/operation.js';
import type { Service } from '../../model/service.js';

export function securitySchemes({ operations }: Service): Record<string, object> {
  if (operations.every(({ access }) => access === 'public')) return {};
  return { bearerAuth: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } };
}

/** Any one of the requirements will do. None means that the operation is public. */
export function securityOf({ access }: Operation, service: Service): Record<string, string[]>[] {
  if (access === 'public') return [];
  const byScopeAlone = typeof access === 'object' && access.roles.length === 0;
  return Object.keys(securitySchemes(service)).flatMap((scheme) =>
    (byScopeAlone ? access.scopes : [[]]).map((scopes) => ({ [scheme]: scopes })),
  );
}
