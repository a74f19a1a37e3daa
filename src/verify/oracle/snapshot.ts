import { resourceAndAncestors } from '../../model/api/access.js';
import { historyTable, membersTable } from '../../model/api/tables.js';
import { pathNamesOf } from '../../model/api/within.js';
import type { Standing } from '../../model/oracle/rules.js';
import type { Resource } from '../../model/service.js';
import type { Fields, Identity, Tables } from '../protocol.js';
import { compareValues } from './values.js';

/** A stored row, with the rows above it. */
export interface Located {
  resource: Resource;
  row: Fields;
  parent?: Located;
}

/** The tables that decide what an operation on this resource may do, and must return. */
export function tablesFor(resource: Resource): string[] {
  const targetsOf = ({ references }: Resource): Resource[] => references.map(({ target }) => target);
  const related = [resource, ...targetsOf(resource).flatMap((each) => [each, ...targetsOf(each)])];
  const tables = related
    .flatMap(resourceAndAncestors)
    .flatMap(({ table, roles, isAccount }) => (roles[0] && !isAccount ? [table, membersTable(table)] : table));
  return [...new Set([...tables, ...(resource.audit ? [historyTable(resource.table)] : [])])];
}

export function chainOf(located: Located | undefined): Located[] {
  return located ? [...chainOf(located.parent), located] : [];
}

/** What the database held at one moment, as one caller relates to it. */
export class Snapshot {
  constructor(
    readonly tables: Tables,
    readonly caller: Identity | undefined,
  ) {}

  /** Those that no delete has hidden. */
  rows(resource: Resource, { withDeleted = false } = {}): Located[] {
    const parents = new Map(resource.parent && this.rows(resource.parent).map((each) => [each.row.id, each]));
    return (this.tables[resource.table] ?? []).flatMap((row) => {
      const parent = resource.parent && parents.get(row[resource.parent.idParam]);
      const isGone = (resource.parent && !parent) || (row._deleted_at && !withDeleted);
      return isGone ? [] : { resource, row, parent };
    });
  }

  byId(resource: Resource, id: unknown): Located | undefined {
    return this.rows(resource).find(({ row }) => row.id === id);
  }

  /** The rows that a path may mean. Only hidden ones can share a key. */
  named(resource: Resource, params: Fields, options?: { withDeleted: boolean }): Located[] {
    const matches = ({ resource: each, row }: Located): boolean => {
      const [given] = pathNamesOf(each).flatMap((name) => params[name] ?? []);
      if (given === undefined) return true;
      if (!each.key) return row.id === given;
      const value = typeof row[each.key.name] === 'number' ? Number(given) : given;
      return compareValues(each.key, row[each.key.name], value) === 0 || row[each.key.name] === value;
    };
    const isOwn = (located: Located): boolean => (this.standingAt(located)?.tenant ?? 'same') === 'same';
    return this.rows(resource, options).filter((each) => chainOf(each).every(matches) && isOwn(each));
  }

  members({ resource, row }: Located): Fields[] {
    return (this.tables[membersTable(resource.table)] ?? []).filter(({ row_id }) => row_id === row.id);
  }

  history({ resource, row }: Located): Fields[] {
    return (this.tables[historyTable(resource.table)] ?? []).filter(({ row_id }) => row_id === row.id);
  }

  standingAt(located: Located | undefined): Standing | undefined {
    const { caller } = this;
    if (!caller) return undefined;
    const at = (resource: Resource): Located | undefined =>
      chainOf(located).find((each) => each.resource.name === resource.name);
    const claim = located?.resource.tenantClaim;
    const isForeign = claim !== undefined && located?.row._tenant !== String(caller.claims?.[claim]);
    return {
      scopes: caller.scopes,
      tenant: isForeign ? 'other' : 'same',
      created: (resource) => at(resource)?.row._creator === caller.id,
      roleIn: (resource) => {
        const holder = at(resource);
        if (resource.isAccount) return holder?.row.id === caller.id ? resource.roles[0] : undefined;
        const member = holder && this.members(holder).find(({ user_id }) => user_id === caller.id);
        return member?.role as string | undefined;
      },
    };
  }
}
