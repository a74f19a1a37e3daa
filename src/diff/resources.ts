// What a resource's keys change for its callers, beyond what the schemas of its routes show.
import { includable } from '../model/api/references.js';
import { subjectOf } from '../model/permissions.js';
import { actionOf, variesBy } from '../model/operation.js';
import { ref } from '../model/schema/build.js';
import type { Resource } from '../model/service.js';
import { aligned, finding, fromTo, missingFrom } from './change.js';
import type { Finding, OperationPair } from './change.js';
import { memberOf } from './members.js';
import type { SchemaComparison } from './schemas.js';

export function compareResources(
  [before, after]: OperationPair,
  schemas: SchemaComparison,
): Finding[] {
  const [old, fresh] = [subjectOf(before), subjectOf(after)];
  const [was, is] = [old.resource, fresh.resource];
  if (!was || !is) return [];
  const action = actionOf(after) ?? '';
  const hasInclude = variesBy(before, 'include') && variesBy(after, 'include');
  return [
    ...compareTenants(was, is),
    ...comparePathKeys(old.row, fresh.row),
    ...(['create', 'batch', 'replace', 'update'].includes(action) ? compareKeys(was, is) : []),
    ...(action === 'list' ? compareMatching(was, is) : []),
    ...(action === 'delete' && was.softDelete !== is.softDelete ? [softDeleteChange(is)] : []),
    ...(hasInclude ? compareEmbedded(was, is, schemas) : []),
  ];
}

/** It is reported for the service, since it shows on the routes of the row that is referred to. */
export function compareDeleteRules(
  before: readonly Resource[],
  after: readonly Resource[],
): Finding[] {
  const rulesOf = (resources: readonly Resource[]): Map<string, string> =>
    new Map(
      resources.flatMap(({ name, references }) =>
        references.map(({ field }) => [`${name}.${field.name}`, field.onDelete ?? 'restrict']),
      ),
    );
  return [...aligned(rulesOf(before), rulesOf(after))].flatMap(([name, old, fresh]) =>
    old && fresh && old !== fresh
      ? finding('field', true, `${name}: on_delete ${fromTo(old, fresh)}`)
      : [],
  );
}

function compareTenants(
  { tenantClaim: old }: Resource,
  { name, tenantClaim: fresh }: Resource,
): Finding[] {
  if (old === fresh) return [];
  return [finding('access', true, `${name}: the tenant's claim ${fromTo(old, fresh)}`)];
}

function comparePathKeys(before: Resource | undefined, after: Resource | undefined): Finding[] {
  if (!before || !after) return [];
  const [old, fresh] = [before.key?.name ?? 'id', after.key?.name ?? 'id'];
  const isSame = old === fresh || old === after.key?.renamedFrom;
  const message = `A path names a ${after.name} by its ${fresh}, and no longer by its ${old}`;
  return [
    ...(isSame ? [] : [finding('route', true, message)]),
    ...comparePathKeys(before.parent, after.parent),
  ];
}

/** A key that comes or goes with one of its fields is no change beyond that field's. */
function compareKeys(before: Resource, after: Resource): Finding[] {
  const [old, fresh] = [keysOf(before, after), keysOf(after, before)];
  const { name } = after;
  return [
    ...missingFrom(old, fresh).map((key) =>
      finding('field', true, `${name} is now unique by ${key}`),
    ),
    ...missingFrom(fresh, old).map((key) =>
      finding('field', false, `${name} is no longer unique by ${key}`),
    ),
  ];
}

/** The unique keys of a resource, in words, less those with a field that `other` lacks. */
function keysOf({ fields, unique }: Resource, other: Resource): string[] {
  const label = (name: string): string =>
    fields.some((each) => each.name === name && each.ignoreCase) ? `${name} in any case` : name;
  return [...fields.filter((field) => field.unique).map(({ name }) => [name]), ...unique]
    .filter((names) => names.every((name) => other.fields.some((each) => each.name === name)))
    .map((names) => names.toSorted().map(label).join(' and '));
}

function compareMatching(before: Resource, after: Resource): Finding[] {
  const { name: resource } = after;
  const found: Finding[] = [];
  if (before.search.length > 0 && after.search.length > 0) {
    for (const field of missingFrom(after.search, before.search)) {
      found.push(finding('field', true, `A search no longer looks in ${resource}.${field}`));
    }
    for (const field of missingFrom(before.search, after.search)) {
      found.push(finding('field', false, `A search now looks in ${resource}.${field}`));
    }
  }
  const fieldsOf = ({ fields }: Resource): Map<string, boolean> =>
    new Map(
      fields.filter((each) => each.filter || each.sort).map((each) => [each.name, each.ignoreCase]),
    );
  for (const [name, old, fresh] of aligned(fieldsOf(before), fieldsOf(after))) {
    if (old === undefined || fresh === undefined || old === fresh) continue;
    found.push(
      finding(
        'field',
        old,
        `Lists ${fresh ? 'now ignore' : 'no longer ignore'} the case of ${resource}.${name}`,
      ),
    );
  }
  return found;
}

function softDeleteChange({ name, softDelete }: Resource): Finding {
  const effect = softDelete ? 'only hidden, and can be restored' : 'gone for good';
  return finding('route', !softDelete, `A deleted ${name} is now ${effect}`);
}

function compareEmbedded(before: Resource, after: Resource, schemas: SchemaComparison): Finding[] {
  const targetsOf = (resource: Resource): Map<string, Resource> =>
    new Map(includable(resource).map(({ name, target }) => [name, target]));
  return [...aligned(targetsOf(before), targetsOf(after))].flatMap(([name, one, other]) => {
    if (!one || !other) return [];
    const [was, is] = [one, other].map((target) => memberOf(ref(target.schemas.row), true));
    return schemas.compare(was, is, 'output', name);
  });
}
