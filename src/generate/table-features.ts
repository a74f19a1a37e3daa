import type { JsonSchema } from '../json.js';
import { accountResourceIn } from '../model/accounts.js';
import { deletesDependents } from '../model/api/deletion.js';
import { hasSecrets } from '../model/api/history.js';
import { includable } from '../model/api/references.js';
import { historyTable, membersTable } from '../model/api/tables.js';
import type { Resource, Service } from '../model/service.js';
import { Imported } from '../standards/standard.js';
import type { Imports } from './imports.js';
import { RuntimeSchemas } from './runtime-schema.js';
import { call, Code } from './text.js';

/** By table, the features of `engine/sql/features/` that extend its repository. */
export function tableFeatures({ resources }: Service, imports: Imports): object | undefined {
  const use = (file: string, name: string, ...values: unknown[]): Code => {
    imports.add(new Imported(name, `engine/sql/features/${file}.ts`));
    return new Code(values.length > 0 ? call(name, values, 6) : name);
  };
  const deletion = (resource: Resource): Code[] => {
    if (resource.softDelete) return [use('soft-delete', 'softDeleting')];
    return [
      ...(resource.canBeHidden ? [use('soft-delete', 'hidesDeleted')] : []),
      ...(deletesDependents(resource, resources) ? [use('dependents', 'cascading')] : []),
    ];
  };

  const account = accountResourceIn(resources);
  const tables = [...(account ? [account] : []), ...resources].flatMap((resource) => {
    const { table, tenantClaim, search, references, audit, roles } = resource;
    const included = includable(resource).map(({ name, field }) => [name, field.name]);
    const own = [
      ...(tenantClaim ? [use('tenant', 'tenantScoped', tenantClaim)] : []),
      ...deletion(resource),
      ...(search.length > 0 ? [use('search', 'searchable')] : []),
      ...(references.some(({ isList }) => isList) ? [use('linked', 'linked')] : []),
      ...(included.length > 0 ? [use('including', 'including', Object.fromEntries(included))] : []),
      ...(audit ? [use('audit', 'audited', secretsOf(resource))] : []),
    ];
    const ofMembers =
      tenantClaim && roles.length > 0
        ? [use('tenant', 'tenantScoped', tenantClaim, { membersOf: table })]
        : [];
    const ofHistory = tenantClaim && audit ? [use('tenant', 'tenantScoped', tenantClaim)] : [];
    return [
      [table, own],
      [membersTable(table), ofMembers],
      [historyTable(table), ofHistory],
    ] as const;
  });
  const extended = tables.filter(([, features]) => features.length > 0);
  return extended.length > 0 ? Object.fromEntries(extended) : undefined;
}

function secretsOf({ fields }: Resource): Record<string, JsonSchema> {
  const schemas = new RuntimeSchemas({});
  return Object.fromEntries(
    fields
      .filter(hasSecrets)
      .map(({ name, writeOnly, schema }) => [name, writeOnly ? { writeOnly } : schemas.of(schema)]),
  );
}
