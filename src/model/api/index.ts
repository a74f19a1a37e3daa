import type { ApiSpec } from '../../spec/types.js';
import { accountsOf } from '../accounts.js';
import { Claims } from '../claims.js';
import { fileName, identifier } from '../names.js';
import { actionOf, type Operation } from '../operation.js';
import type { Reporter } from '../reporter.js';
import { isOwnPath } from '../standards/own-paths.js';
import { accountOperations } from './account-operations.js';
import type { ApiContext, ApiModel, SharedContext } from './context.js';
import { customOperation } from './custom-operations.js';
import { jobOf } from './jobs.js';
import { checkedPath, pathShape } from './paths.js';
import { defineExpanded } from './references.js';
import { resourceOperations, variantsOf } from './resource-operations.js';
import { declareResources } from './resources.js';
import { accountTables, resourceTables } from './tables.js';
import { unusedSchemas } from './unused-schemas.js';

const DEFAULT_PREFIX = '/api/v1';

/** An OpenAPI document's part of the API, with the place of each of its operations. */
export type DocumentModel = ApiModel & { places: ReadonlyMap<Operation, Reporter> };

export function prefixOf(spec: ApiSpec, fallback = DEFAULT_PREFIX): string {
  return spec.service?.prefix?.replace(/\/$/, '') ?? fallback;
}

/** `ownPaths` are those that the service and its standards serve themselves. */
export function apiOf(
  spec: ApiSpec,
  root: Reporter,
  shared: SharedContext,
  ownPaths: readonly string[],
  document?: DocumentModel,
): ApiModel {
  const isInherited = document && spec.service?.prefix === undefined;
  const context: ApiContext = {
    ...shared,
    prefix: isInherited
      ? document.prefix
      : checkedPath(prefixOf(spec), root.at('service', 'prefix')),
    documentTypes: new Set(Object.keys(document?.schemas ?? {}).map((name) => name.toLowerCase())),
    claims: new Claims(),
    schemas: { ...document?.schemas },
  };
  const all = [...(document?.operations ?? [])];
  for (const [operation, where] of document?.places ?? []) {
    // The document has been checked by its own rules, which let two paths differ only in case.
    if (!context.claims.has('route', routeKey(operation))) {
      claimOperation(operation, where, context.claims);
    }
  }
  const add = (added: Operation[], where: Reporter): void => {
    for (const operation of added.filter((each) => !givesWay(each))) {
      claimOperation(operation, where.key, context.claims);
      checkOwnPath(operation, where.key, ownPaths);
    }
    all.push(...added);
  };

  const accountsAt = root.at('accounts');
  const accounts =
    spec.accounts === undefined ? undefined : accountsOf(spec.accounts ?? {}, accountsAt, context);
  context.accounts = accounts;
  if (accounts) add(accountOperations(accounts, accountsAt, context), accountsAt);

  const declared = declareResources(spec.resources ?? {}, root.at('resources'), context);
  for (const each of declared) add(resourceOperations(each, context), each.where);

  const resources = new Map(declared.map(({ resource }) => [resource.name, resource]));
  for (const [id, operation] of Object.entries(spec.operations ?? {})) {
    const where = root.at('operations', id);
    add([customOperation(id, operation, where, resources, context)], where);
  }

  const operations = all.filter((each) => !givesWay(each) || !isClaimed(each, context.claims));
  defineExpanded([...resources.values()], context);
  for (const operation of operations) operation.variants = variantsOf(operation);

  const { name, title = document?.title ?? name ?? 'Service', description } = spec.service ?? {};
  return {
    name: name === undefined ? (document?.name ?? 'service') : fileName(name),
    title,
    description: description ?? document?.description,
    version: document?.version,
    tags: document?.tags,
    prefix: context.prefix,
    schemas: context.schemas,
    unpublished: document && unusedSchemas(context.schemas, operations, document),
    operations,
    resources: [...resources.values()],
    accounts,
    jobs: Object.entries(spec.jobs ?? {}).map(([id, job]) =>
      jobOf(id, job, root.at('jobs', id), context.claims),
    ),
    tables: [
      ...(accounts ? accountTables(accounts, accountsAt) : []),
      ...declared.flatMap(({ resource, where }) => resourceTables(resource, where)),
    ],
  };
}

/** The spec may have a route of its own for changing a member's role, or another use for the id. */
function givesWay(operation: Operation): boolean {
  return actionOf(operation) === 'updateMember';
}

function isClaimed(operation: Operation, claims: Claims): boolean {
  return (
    claims.has('function', identifier(operation.id)) || claims.has('route', routeKey(operation))
  );
}

function routeKey({ method, path }: Operation): string {
  return `${method} ${pathShape(path)}`;
}

function claimOperation(operation: Operation, where: Reporter, claims: Claims): void {
  const owner = `the operation ${operation.id}`;
  claims.claim('function', identifier(operation.id), owner, where);
  claims.claim('route', routeKey(operation), owner, where);
}

function checkOwnPath({ path }: Operation, where: Reporter, ownPaths: readonly string[]): void {
  if (!isOwnPath(path, ownPaths)) return;
  const message = `The service serves ${path} itself.`;
  where.report('name/reserved', message, 'Choose another path, or a prefix.');
}
