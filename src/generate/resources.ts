import type { JsonSchema } from '../json.js';
import { accountResourceIn } from '../model/accounts.js';
import { resourceAndAncestors } from '../model/api/access.js';
import { columnTypeOf, isNullable, mustBeSent, propertiesOf } from '../model/api/fields.js';
import { membersTable } from '../model/api/tables.js';
import { identifier } from '../model/names.js';
import type { Access } from '../model/operation.js';
import { objectOf, UUID } from '../model/schema/build.js';
import type { Resource, Service } from '../model/service.js';
import { block, membersOf } from './schema-types.js';
import { Code, literal, unionOf } from './text.js';

/** The view for the resources' definitions, if the service has any. */
export function resourceViews(service: Service): Record<string, object> {
  const { resources } = service;
  const account = accountResourceIn(resources);
  const view = {
    resources: resources.map((resource) => viewOf(resource, service)),
    account: account && definitionOf(account, service),
    isAccountParent: resources.some(({ parent }) => parent?.isAccount),
    hasMemberAccounts: service.accounts && resources.some(({ roles }) => roles.length > 0),
    hasTenants: resources.some(({ tenantClaim }) => tenantClaim !== undefined),
  };
  return resources.length > 0 ? { 'src/domain/resources.ts': view } : {};
}

export function resourceConstant(name: string): string {
  return identifier(`${name} resource`);
}

/** The type of `parents`: the rows above one of this resource's rows, by resource. */
export function parentsType({ parent }: Resource, namespace = ''): string {
  const members = resourceAndAncestors(parent).map(
    ({ name, type }) => `${identifier(name)}: ${namespace}${type}Row`,
  );
  return members.length > 0 ? `{ ${members.join('; ')} }` : 'object';
}

export function accessValue(access: Access): unknown {
  if (typeof access === 'string') return access;
  const { roles, scopes } = access;
  return { ...(roles.length > 0 && { roles }), ...(scopes.length > 0 && { scopes }) };
}

function viewOf(resource: Resource, service: Service): object {
  const { name, table, description, fields, parent, type } = resource;
  const parentColumn = parent ? { [parent.idParam]: UUID } : {};
  const columns = objectOf({ ...parentColumn, ...propertiesOf(fields), ...managedOf(resource) });
  const required = fields
    .filter((field) => mustBeSent(field) && !isNullable(field))
    .map((field) => field.name);
  return {
    name,
    table,
    description,
    type,
    constant: resourceConstant(name),
    members: columns.required && block(membersOf(columns)),
    writable: unionOf(writableOf(resource)),
    required: unionOf([...Object.keys(parentColumn), ...required]),
    parents: parentsType(resource),
    definition: definitionOf(resource, service),
  };
}

/** The service's own columns that the user's code may read. */
function managedOf({ tenantClaim, canBeHidden }: Resource): Record<string, JsonSchema> {
  const deletedAt = 'When a soft delete hid the row. It is never sent.';
  return {
    ...(tenantClaim !== undefined && {
      _tenant: { type: 'string', description: 'It is never sent.' },
    }),
    ...(canBeHidden && { _deleted_at: { type: ['string', 'null'], description: deletedAt } }),
  };
}

function definitionOf(resource: Resource, { accounts }: Service): object {
  const { name, table, idParam, pathParam, key, parent, fields, roles, access } = resource;
  const { isAccount, tenantClaim } = resource;
  const references = resource.references.map(
    ({ field, target }) => [field.name, new Code(resourceConstant(target.name))] as const,
  );
  const writeOnly = fields.filter((field) => field.writeOnly && !field.readOnly);
  const filterable = fields.filter(({ filter }) => filter).map((field) => field.name);
  return {
    name,
    key: identifier(name),
    table,
    idParam,
    pathKey: key && {
      field: key.name,
      param: pathParam,
      isInteger: columnTypeOf(key) === 'integer' || undefined,
    },
    isAccount,
    tenantOf: tenantClaim && new Code(`tenantClaim(${literal(tenantClaim)})`),
    parent: parent && new Code(resourceConstant(parent.name)),
    writable: writableOf(resource),
    writeOnly: writeOnly.length > 0 ? writeOnly.map((field) => field.name) : undefined,
    sortable: fields.filter(({ sort }) => sort).map((field) => field.name),
    filterable: filterable.length > 0 ? filterable : undefined,
    references:
      references.length > 0
        ? new Code(`() => (${literal(Object.fromEntries(references), 2)})`)
        : undefined,
    access: Object.fromEntries(
      Object.entries(access).map(([action, rule]) => [action, accessValue(rule)]),
    ),
    members:
      roles.length > 0 && !isAccount
        ? { table: membersTable(table), roles, accounts: accounts && memberAccounts(resource) }
        : undefined,
  };
}

function memberAccounts({ memberFields }: Resource): Code {
  return new Code(`memberAccounts(${memberFields.length > 0 ? literal(memberFields, 4) : ''})`);
}

function writableOf({ fields }: Resource): string[] {
  return fields.filter(({ readOnly }) => !readOnly).map(({ name }) => name);
}
