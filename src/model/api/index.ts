import type { ApiSpec } from '../../spec/types.js';
import { accountOperations, accountsOf } from '../accounts.js';
import { Claims } from '../claims.js';
import { fileName, identifier } from '../names.js';
import type { Operation } from '../operation.js';
import type { Reporter } from '../reporter.js';
import { isOwnPath } from '../standards/own-paths.js';
import type { ApiContext, ApiModel, SharedContext } from './context.js';
import { customOperation } from './custom-operations.js';
import { jobOf } from './jobs.js';
import { checkedPath, pathShape } from './paths.js';
import { defineExpanded } from './references.js';
import { resourceOperations, variantsOf } from './resource-operations.js';
import { declareResources } from './resources.js';
import { accountTables, resourceTables } from './tables.js';

const DEFAULT_PREFIX = '/api/v1';

export function prefixOf(spec: ApiSpec): string {
  return (spec.service?.prefix ?? DEFAULT_PREFIX).replace(/\/$/, '');
}

/** `ownPaths` are those that the service and its standards serve themselves. */
export function apiOf(
  spec: ApiSpec,
  root: Reporter,
  shared: SharedContext,
  ownPaths: readonly string[],
): ApiModel {
  const context: ApiContext = {
    ...shared,
    prefix: checkedPath(prefixOf(spec), root.at('service', 'prefix')),
    hasAccounts: spec.accounts !== undefined,
    claims: new Claims(),
    schemas: {},
  };
  const operations: Operation[] = [];
  const add = (added: Operation[], where: Reporter): void => {
    for (const operation of added) claimOperation(operation, where.key, context.claims, ownPaths);
    operations.push(...added);
  };

  const accountsAt = root.at('accounts');
  const accounts = context.hasAccounts
    ? accountsOf(spec.accounts?.fields, accountsAt, context)
    : undefined;
  if (accounts) add(accountOperations(accounts, accountsAt, context), accountsAt);

  const declared = declareResources(spec.resources ?? {}, root.at('resources'), context);
  for (const each of declared) add(resourceOperations(each, context), each.where);

  const resources = new Map(declared.map(({ resource }) => [resource.name, resource]));
  for (const [id, operation] of Object.entries(spec.operations ?? {})) {
    const where = root.at('operations', id);
    add([customOperation(id, operation, where, resources, context)], where);
  }

  defineExpanded([...resources.values()], context);
  for (const operation of operations) operation.variants = variantsOf(operation);

  const {
    name = 'service',
    title = spec.service?.name ?? 'Service',
    description,
  } = spec.service ?? {};
  return {
    name: fileName(name),
    title,
    description,
    prefix: context.prefix,
    schemas: context.schemas,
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

function claimOperation(
  { id, method, path }: Operation,
  where: Reporter,
  claims: Claims,
  ownPaths: readonly string[],
): void {
  const owner = `the operation ${id}`;
  claims.claim('function', identifier(id), owner, where);
  claims.claim('route', `${method} ${pathShape(path)}`, owner, where);
  if (isOwnPath(path, ownPaths)) {
    const message = `The service serves ${path} itself.`;
    where.report('name/reserved', message, 'Choose another path, or a prefix.');
  }
}
