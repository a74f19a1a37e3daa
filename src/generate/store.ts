import { ACCOUNTS_TABLE } from '../model/accounts.js';
import { isNullable } from '../model/api/fields.js';
import { includable } from '../model/api/references.js';
import { membersTable } from '../model/api/tables.js';
import type { Resource, Service } from '../model/service.js';
import { objectType } from './schema-types.js';
import { propertyKey } from './text.js';

/** By file of `engine/resources/`, the features' parts of a repository's type. */
const TYPES = {
  history: ['Audited'],
  include: ['Including'],
  restore: ['HidesDeleted', 'SoftDeleting'],
  tenant: ['TenantScoped'],
};

export function storeView({ resources, accounts }: Service): object {
  const shared = resources.filter(({ roles }) => roles.length > 0);
  const memberTables = shared.map(({ name, table }) => [name, membersTable(table)] as const);
  const views = resources.map((resource) => {
    const { name, table, type } = resource;
    return { name, table, type, features: featureTypes(resource) };
  });
  const used = new Set(views.flatMap(({ features }) => features.map((type) => type.split('<')[0])));
  return {
    resources: views,
    imports: Object.entries(TYPES)
      .map(([file, types]) => ({ file, types: types.filter((type) => used.has(type)).join(', ') }))
      .filter(({ types }) => types),
    accountsTable: accounts && ACCOUNTS_TABLE,
    memberTables: shared.length > 0 && Object.fromEntries(memberTables),
    tenantMembers: shared.filter(({ tenantClaim }) => tenantClaim).map(({ name }) => name),
  };
}

function featureTypes(resource: Resource): string[] {
  const { tenantClaim, softDelete, canBeHidden, audit } = resource;
  const row = `resources.${resource.type}Row`;
  const related = includable(resource).map(({ name, target, isList, field }) => {
    const type = target.isAccount ? 'User' : `resources.${target.type}Row`;
    return `${propertyKey(name)}: ${type}${isList ? '[]' : ''}${isNullable(field) ? ' | null' : ''}`;
  });
  return [
    ...(tenantClaim === undefined ? [] : ['TenantScoped']),
    ...(softDelete ? [`SoftDeleting<${row}>`] : canBeHidden ? ['HidesDeleted'] : []),
    ...(audit ? ['Audited'] : []),
    ...(related.length > 0 ? [`Including<${row}, ${objectType(related, 2, 40)}>`] : []),
  ];
}
