import { USER } from '../model/accounts.js';
import { resourceAndAncestors } from '../model/api/access.js';
import { isNullable, mustBeSent, propertiesOf } from '../model/api/fields.js';
import { ACCOUNTS_TABLE, membersTable } from '../model/api/tables.js';
import { identifier } from '../model/names.js';
import type { Access } from '../model/operation.js';
import { objectOf, UUID } from '../model/schema/build.js';
import type { Resource, Service } from '../model/service.js';
import { block, membersOf } from './schema-types.js';
import { Code, literal, unionOf } from './text.js';

/** The views for the resources' definitions and for the store, if the service has them. */
export function resourceViews(service: Service): Record<string, object> {
  const resources = service.resources.map((resource) => viewOf(resource, service));
  const shared = service.resources.filter(({ roles }) => roles.length > 0);
  const memberTables = shared.map(({ name, table }) => [name, membersTable(table)] as const);
  const store = {
    resources,
    accountsTable: service.accounts && ACCOUNTS_TABLE,
    memberTables: shared.length > 0 && Object.fromEntries(memberTables),
  };
  return {
    ...(resources.length > 0 && { 'src/domain/resources.ts': { resources } }),
    ...(service.tables.length > 0 && { 'src/domain/store.ts': store }),
  };
}

export function resourceConstant(name: string): string {
  return identifier(`${name} resource`);
}

/** The type of `parents`: the rows above one of this resource's rows, by resource. */
export function parentsType({ parent }: Resource, namespace = ''): string {
  const members = resourceAndAncestors(parent).map(
    ({ name, schemas }) => `${identifier(name)}: ${namespace}${schemas.row}Row`,
  );
  return members.length > 0 ? `{ ${members.join('; ')} }` : 'object';
}

export function accessValue(access: Access): unknown {
  if (typeof access === 'string') return access;
  const { roles, scopes } = access;
  return { ...(roles.length > 0 && { roles }), ...(scopes.length > 0 && { scopes }) };
}

function viewOf(resource: Resource, service: Service): object {
  const { name, table, description, fields, parent, schemas } = resource;
  const parentColumn = parent ? { [parent.idParam]: UUID } : {};
  const columns = objectOf({ ...parentColumn, ...propertiesOf(fields) });
  const required = fields
    .filter((field) => mustBeSent(field) && !isNullable(field))
    .map((field) => field.name);
  return {
    name,
    table,
    description,
    type: schemas.row,
    constant: resourceConstant(name),
    members: columns.required && block(membersOf(columns)),
    writable: unionOf(writableOf(resource)),
    required: unionOf([...Object.keys(parentColumn), ...required]),
    parents: parentsType(resource),
    definition: definitionOf(resource, service),
  };
}

function definitionOf(resource: Resource, { accounts }: Service): object {
  const { name, table, idParam, parent, fields, roles, access } = resource;
  const accountsTable = accounts && ACCOUNTS_TABLE;
  const references = fields.flatMap(({ name: field, references: target }) => {
    if (target === undefined) return [];
    const isAccount = accounts && target === USER;
    const value = isAccount ? { accounts: accountsTable } : new Code(resourceConstant(target));
    return [[field, value] as const];
  });
  const writeOnly = fields.filter((field) => field.writeOnly && !field.readOnly);
  return {
    name,
    key: identifier(name),
    table,
    idParam,
    parent: parent && new Code(resourceConstant(parent.name)),
    writable: writableOf(resource),
    writeOnly: writeOnly.length > 0 ? writeOnly.map((field) => field.name) : undefined,
    sortable: fields.filter(({ sort }) => sort).map((field) => field.name),
    references:
      references.length > 0
        ? new Code(`() => (${literal(Object.fromEntries(references), 2)})`)
        : undefined,
    access: Object.fromEntries(
      Object.entries(access).map(([action, rule]) => [action, accessValue(rule)]),
    ),
    members:
      roles.length > 0 ? { table: membersTable(table), roles, accounts: accountsTable } : undefined,
  };
}

function writableOf({ fields }: Resource): string[] {
  return fields.filter(({ readOnly }) => !readOnly).map(({ name }) => name);
}
