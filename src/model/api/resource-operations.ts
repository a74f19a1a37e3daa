import type { AccessKey } from '../../spec/types.js';
import { groupName, sentence } from '../names.js';
import type { Access, Operation, Parameter } from '../operation.js';
import type { Resource, ResourceAction } from '../service.js';
import {
  anyMember,
  effectiveAccess,
  highestMembers,
  resourceAndAncestors,
  statedAccess,
} from './access.js';
import { batchOperation } from './batch.js';
import type { ApiContext } from './context.js';
import { parametersOf } from './paths.js';
import { memberOutlines, rowOutlines } from './resource-outlines.js';
import type { DeclaredResource } from './resources.js';

/** The errors that a hook or a custom operation may return in addition to those of effects.yaml. */
export const COMMON_ERRORS = [
  'auth/forbidden',
  'resource/not_found',
  'resource/conflict',
  'validation/failed',
  'service/not_implemented',
  'service/unavailable',
];

const SENT_BACK = 'The body may also hold read-only values, such as `id`, if they are unchanged.';
const DESCRIPTIONS: Partial<Record<ResourceAction, string>> = {
  replace: `${SENT_BACK} A write-only value that is left out is kept.`,
  update: `JSON replaces each field that it holds; a merge patch merges objects. ${SENT_BACK}`,
};

/** The operations of one resource. Also fills in the resource's `access`. */
export function resourceOperations(declared: DeclaredResource, context: ApiContext): Operation[] {
  const { resource, spec, where } = declared;
  if (spec.access?.members && resource.roles.length === 0) {
    const message = `${resource.name} has no members of its own.`;
    const remedy = 'Give it roles, or remove this rule.';
    where.at('access', 'members').key.report('access/invalid', message, remedy);
  }
  const outlines = [...rowOutlines(resource), ...memberOutlines(declared, context)];
  const operations = outlines.map(({ action, key, query = [], ...outline }): Operation => {
    const at = where.at('access', key);
    const stated = statedAccess(
      spec.access?.[key],
      key === 'create' ? resource.parent : resource,
      at,
    );
    const fallback = defaultAccess(key, resource);
    const access = effectiveAccess(outline, { stated, fallback }, context.auth, at);
    resource.access[action] = access;
    return {
      ...outline,
      group: groupName(resource.name),
      summary: sentence(outline.id),
      description: DESCRIPTIONS[action],
      implementation: { kind: 'resource', resource, action },
      access,
      parameters: [
        ...parametersOf(outline.path).map((name) => pathParameter(name, resource)),
        ...query,
      ],
      closedQuery: true,
      errors: [...COMMON_ERRORS, ...context.ownErrors],
    };
  });
  const [create] = operations;
  return spec.batch && create
    ? [...operations, batchOperation(create, declared, context)]
    : operations;
}

function defaultAccess(key: AccessKey, resource: Resource): Access {
  if (key === 'create') return anyMember(resource.parent) ?? 'authenticated';
  return (key === 'read' ? anyMember(resource) : highestMembers(resource)) ?? 'creator';
}

/** Accepts any string: an id that is not a UUID matches no row, like any other unknown id. */
export function pathParameter(name: string, resource: Resource | undefined): Parameter {
  const owner = resourceAndAncestors(resource).find(({ idParam }) => idParam === name);
  const description = owner && `The id of the ${owner.name}.`;
  return { name, in: 'path', required: true, schema: { type: 'string' }, description };
}
