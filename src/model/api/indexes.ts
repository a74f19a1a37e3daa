import type { Resource } from '../service.js';
import type { Index } from '../table.js';
import { isReferenceList } from './fields.js';

/** Lists filter by parent, tenant and, for private rows, creator, so indexes start with those. */
export function indexesOf(resource: Resource): Index[] {
  const { parent, fields, access, tenantClaim, canBeHidden } = resource;
  const siblings = [
    ...(parent ? [parent.idParam] : []),
    ...(tenantClaim !== undefined && parent?.tenantClaim === undefined ? ['_tenant'] : []),
  ];
  const listed = access.list === 'creator' ? [...siblings, '_creator'] : siblings;
  // A hidden row gives up its keys, and a list can be counted without reading its rows.
  const visible = (columns: string[], unique = false): Index => ({
    columns,
    unique,
    live: canBeHidden,
  });
  const key = (names: string[]): Index => visible([...siblings, ...names], true);
  // A delete or a restore of the parent looks for its hidden children too.
  const indexes = listed.length > 0 ? [(parent ? index : visible)([...listed, 'id'])] : [];
  for (const field of fields.filter((each) => !isReferenceList(each))) {
    const { name, unique, filter, sort, references } = field;
    if (unique) indexes.push(key([name]));
    if (filter || sort) indexes.push(visible([...listed, name, 'id']));
    // Deleting a row looks for those that refer to it.
    const isIndexed = indexes.some(({ columns, live }) => columns[0] === name && !live);
    if (references && !isIndexed) indexes.push(index([name]));
  }
  // Restoring finds a hidden row by its key.
  if (resource.key && resource.softDelete)
    indexes.push(index([...siblings, resource.key.name, '_deletion']));
  return [...indexes, ...resource.unique.map(key)];
}

export function index(columns: string[], unique = false): Index {
  return { columns, unique };
}
