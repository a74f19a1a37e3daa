// Chooses the checks for a resource's queries and options. Each file is copied only if it is used.
import { resourceAndAncestors } from '../../model/api/access.js';
import { includable } from '../../model/api/references.js';
import { isFilter } from '../../model/api/query-parameters.js';
import type { Resource, ResourceAction } from '../../model/service.js';

/** Whether the resource has these operations, and somebody may call them. */
export type Can = (resource: Resource, ...actions: ResourceAction[]) => boolean;

export interface FeatureTest {
  title: string;
  /** A file of `test/support/checks/`, and a function that it exports. */
  file: string;
  check: string;
  values: unknown[];
}

export function featureTests(resource: Resource, canIn: Can, hasSiblings: boolean): FeatureTest[] {
  const { fields, references, search, tenantClaim } = resource;
  const can = (...actions: ResourceAction[]): boolean => canIn(resource, ...actions);
  const isSent = (name: string): boolean =>
    fields.some((each) => each.name === name && !each.readOnly);
  const tests: FeatureTest[] = [];
  const add = (when: unknown, title: string, name: string, ...values: unknown[]): void => {
    const [file = '', check = ''] = name.split('.');
    if (when) tests.push({ title, file, check, values });
  };

  const hasCursor = can('list') && hasSiblings && !isFilter(resource, 'after');
  add(hasCursor, 'is listed by cursor', 'queries.cursor');
  for (const { name, filter, readOnly } of fields) {
    add(filter && !readOnly && can('list'), `is filtered by ${name}`, 'queries.filter', name);
  }
  for (const name of search) {
    add(can('list') && isSent(name), `is found by a word in ${name}`, 'queries.search', name);
  }
  for (const { name, field } of includable(resource)) {
    add(
      can('get') && !field.readOnly,
      `includes its ${name}`,
      'references.include',
      field.name,
      name,
    );
  }
  for (const { field, target, isList } of references) {
    const { name, onDelete = 'restrict', readOnly, writeOnly } = field;
    const applies = onDelete !== 'restrict' && !readOnly && can('get') && canIn(target, 'delete');
    if (onDelete === 'cascade' && !isList) {
      add(applies, `is deleted with its ${name}`, 'references.cascade', name);
    } else add(applies && !writeOnly, `loses a deleted ${name}`, 'references.setNull', name);
  }
  for (const names of resource.unique) {
    const title = `rejects a taken ${names.join(' and ')} (409)`;
    add(can('create') && names.every(isSent), title, 'keys.unique', names);
  }
  add(can('get'), 'is not sent again while its ETag holds (304)', 'etags.notModified');
  add(can('get', 'update'), 'is not changed from an old ETag (412)', 'etags.stale');
  add(
    can('delete', 'restore') && deleterMayRead(resource),
    'is deleted, and restored',
    'deletion.restore',
  );
  add(can('history'), 'has a history', 'history.recorded');
  add(
    tenantClaim && (can('get') || can('list')),
    'stays within its tenant',
    'tenants.apart',
    tenantClaim,
  );
  return tests;
}

/** Restoring needs both rules. A test's caller has every scope, and one role that may delete. */
function deleterMayRead(resource: Resource): boolean {
  const { get, delete: remove } = resource.access;
  if (typeof get === 'string' || get.scopes.length > 0) return true;
  const needsRole = typeof remove === 'object' && remove.scopes.length === 0;
  const highest = resourceAndAncestors(resource).flatMap(({ roles }) => roles.slice(0, 1));
  const isReader = (role: string): boolean => get.roles.includes(role);
  return needsRole ? remove.roles.every(isReader) : highest.some(isReader);
}
