import type { JsonSchema } from '../../json.js';
import { quoted, type Reporter } from '../reporter.js';
import { nullable, objectOf, ref } from '../schema/build.js';
import type { Field, Reference, Resource } from '../service.js';
import { schemaName, type ApiContext } from './context.js';
import { isNullable, isReferenceList } from './fields.js';
import type { DeclaredResource } from './resources.js';
import { FIELD_NAME, ROW_FIELDS } from './stored-fields.js';

/** Fills in the resource's `references`. `targets` are the resources, and any accounts, by name. */
export function resolveReferences(
  { resource, where }: DeclaredResource,
  targets: ReadonlyMap<string, Resource>,
): void {
  const { fields, parent } = resource;
  const taken = new Set([...ROW_FIELDS, parent?.idParam, ...fields.map(({ name }) => name)]);
  // A stated name comes before one that is only derived.
  const names = new Map(
    fields
      .filter(({ references }) => references !== undefined)
      .sort((one, other) => Number(one.as === undefined) - Number(other.as === undefined))
      .map((field) => [field, includeName(field, taken, where.at('fields', field.name))]),
  );
  for (const field of fields) {
    if (field.references === undefined) continue;
    const at = where.at('fields', field.name);
    const target = targets.get(field.references);
    if (!target) {
      at.at('references').unknown('resource', field.references, [...targets.keys()]);
      continue;
    }
    const reference = { field, target, isList: isReferenceList(field), name: names.get(field) };
    checkReference(reference, resource, at);
    resource.references.push(reference);
  }
}

/** The references that `include` can embed. */
export function includable({ references }: Resource): (Reference & { name: string })[] {
  return references.flatMap(({ name, ...rest }) => (name === undefined ? [] : { ...rest, name }));
}

/** Whether deleting the target deletes the row. A list only loses the id. */
export function cascades({ field, isList }: Reference): boolean {
  return field.onDelete === 'cascade' && !isList;
}

/** Names and defines each row with its references embedded. A name gives way to the spec's own. */
export function defineExpanded(resources: readonly Resource[], context: ApiContext): void {
  const expandable = resources.filter((resource) => includable(resource).length > 0);
  for (const { type, schemas } of expandable) {
    schemas.expanded = schemaName(`${type}Expanded`, context);
    while (context.claims.has('type', schemas.expanded)) schemas.expanded += '_';
  }
  for (const resource of expandable) {
    const { row, expanded = '' } = resource.schemas;
    const { properties = {}, required } = context.schemas[row] ?? {};
    const added = includable(resource).map(
      ({ name, target, isList, field }): [string, JsonSchema] => {
        const item = ref(target.schemas.expanded ?? target.schemas.row);
        const list: JsonSchema = { type: 'array', items: item };
        const rows = isList && !isNullable(field) ? list : nullable(isList ? list : item);
        const ids = Object.hasOwn(properties, name) ? properties[name] : undefined;
        return [name, ids ? { anyOf: [ids, rows] } : rows];
      },
    );
    context.schemas[expanded] = objectOf({ ...properties, ...Object.fromEntries(added) }, required);
  }
}

/** A reference that has its field's own name is embedded in place of the id. */
function includeName(field: Field, taken: Set<unknown>, where: Reporter): string | undefined {
  const name = field.as ?? field.name.replace(/_id(s?)$/, '$1');
  const isFree = name === field.name || !taken.has(name);
  if (field.as !== undefined && (!isFree || !FIELD_NAME.test(name))) {
    const remedy = 'Use a name of letters, digits, _ or - that no field or other reference has.';
    const code = isFree ? 'name/invalid' : 'name/clash';
    where.at('as').report(code, `${quoted(name)} cannot be the name of this reference.`, remedy);
  }
  taken.add(name);
  return isFree && !field.writeOnly ? name : undefined;
}

function checkReference({ field, target, isList }: Reference, owner: Resource, at: Reporter): void {
  if (field.onDelete === 'set_null' && !isList && !isNullable(field)) {
    const message = `${field.name} is required, so it cannot be set to null.`;
    at.at('on_delete').report('field/invalid-schema', message, 'Make it optional, or use cascade.');
  }
  if (isList && field.schema.minItems && (field.onDelete ?? 'restrict') !== 'restrict') {
    const message = `A delete could leave ${field.name} with fewer ids than its minItems.`;
    at.at('on_delete').report('field/invalid-schema', message, 'Remove one of the two.');
  }
  if (target.tenantClaim !== undefined && target.tenantClaim !== owner.tenantClaim) {
    const message = `A ${target.name} belongs to a tenant, and other tenants could see its id in a ${owner.name}.`;
    const remedy = `Give ${owner.name} tenant_claim: ${target.tenantClaim}.`;
    at.at('references').report('resource/invalid-tenant', message, remedy);
  }
}
