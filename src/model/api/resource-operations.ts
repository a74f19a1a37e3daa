import type { AccessKey } from '../../spec/types.js';
import { groupName, sentence } from '../names.js';
import {
  actionOf,
  type Access,
  type Operation,
  type Parameter,
  type Variant,
} from '../operation.js';
import { cursorPageOf, pageOf, ref } from '../schema/build.js';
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
import { isFilter } from './query-parameters.js';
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
  checkRoutes(declared);
  const outlines = [...rowOutlines(declared, context), ...memberOutlines(declared, context)];
  const operations = outlines.flatMap(
    ({ action, key, route, query = [], ...outline }): Operation | [] => {
      const at = where.at('access', key);
      // No exclusion from auth can open a history wider than its row, or a route that does not exist.
      const stated =
        action === 'history'
          ? resource.access.get
          : statedAccess(spec.access?.[key], key === 'create' ? resource.parent : resource, at);
      const rule = { stated, fallback: defaultAccess(key, resource), subject: resource };
      const hasRoute = spec.routes?.includes(route) ?? true;
      const auth = hasRoute
        ? context.auth
        : { ...context.auth, covers: () => !!context.auth.config };
      const access = effectiveAccess(outline, rule, auth, at);
      resource.access[action] = access;
      if (!hasRoute) return [];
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
    },
  );
  const create = operations.find((operation) => actionOf(operation) === 'create');
  return spec.batch && create
    ? [...operations, batchOperation(create, declared, context)]
    : operations;
}

/** The other bodies of a list or a get. Needs the names that `defineExpanded` gives. */
export function variantsOf({ implementation }: Operation): Variant[] | undefined {
  if (implementation.kind !== 'resource') return undefined;
  const { action, resource } = implementation;
  const { row, expanded } = resource.schemas;
  if (action === 'get' && expanded) return [{ given: ['include'], schema: ref(expanded) }];
  if (action !== 'list') return undefined;
  const included = expanded && [
    { given: ['after', 'include'], schema: cursorPageOf(ref(expanded)) },
    { given: ['include'], schema: pageOf(ref(expanded)) },
  ];
  return [...(included || []), { given: ['after'], schema: cursorPageOf(ref(row)) }].filter(
    ({ given }) => !given.some((name) => isFilter(resource, name)),
  );
}

function checkRoutes({ resource, spec: { routes, batch }, where }: DeclaredResource): void {
  if (routes?.includes('members') && resource.roles.length === 0) {
    const message = `${resource.name} has no members of its own.`;
    const remedy = 'Give it roles, or remove this route.';
    where.at('routes', routes.indexOf('members')).report('route/invalid', message, remedy);
  }
  if (batch && routes && !routes.includes('create')) {
    const message = 'A batch repeats create, which is not among the routes.';
    where
      .at('batch')
      .key.report('route/invalid', message, 'Add create to routes, or remove batch.');
  }
}

function defaultAccess(key: AccessKey, resource: Resource): Access {
  if (key === 'create') return anyMember(resource.parent) ?? 'authenticated';
  return (key === 'read' ? anyMember(resource) : highestMembers(resource)) ?? 'creator';
}

/** Accepts any string: an id that is not a UUID matches no row, like any other unknown id. */
export function pathParameter(name: string, resource: Resource | undefined): Parameter {
  const owner = resourceAndAncestors(resource).find(({ pathParam }) => pathParam === name);
  const description = owner?.isAccount
    ? "The id of the User, or `me` for the caller's."
    : owner && `The ${owner.key?.name ?? 'id'} of the ${owner.name}.`;
  return { name, in: 'path', required: true, schema: { type: 'string' }, description };
}
