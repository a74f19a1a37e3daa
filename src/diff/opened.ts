import { actionOf, type Operation } from '../model/operation.js';
import { NOBODY, standingOf, type CallerKind } from '../model/oracle/callers.js';
import { mayRead } from '../model/oracle/rules.js';
import { accessTables, cellOf, labelOf, type AccessTable } from '../model/oracle/table.js';
import { subjectOf } from '../model/permissions.js';
import type { Service } from '../model/service.js';
import { routeOf, type OpenedCell, type OperationPair } from './change.js';

/**
 * The cells of the access table that admit a caller whom the older version did not. A new operation
 * counts for a caller without credentials, and for one who could not read its rows before.
 */
export function openedCells(
  before: Service,
  after: Service,
  pairs: readonly OperationPair[],
): OpenedCell[] {
  const olderOf = new Map(pairs.map(([older, newer]) => [newer, older]));
  const olderTables = new Map(
    accessTables(before).flatMap((table) =>
      table.rows.map(({ operation }) => [operation, table] as const),
    ),
  );
  return accessTables(after).flatMap((table) =>
    table.rows.flatMap((row) => {
      const older = olderOf.get(row.operation);
      return callersOf(table, older && olderTables.get(older)).flatMap((kind) => {
        if (cellOf(row.operation, kind, row.member) !== 'allowed') return [];
        const was = older
          ? cellOf(older, asBefore(kind, row.operation, older), row.member)
          : undefined;
        const isOpened = older
          ? was !== 'allowed' && !isNewRole(row.member, older)
          : reachesMore(kind, row.operation, before);
        const cell = { operation: labelOf(row), route: routeOf(row.operation), caller: kind.name };
        return isOpened ? { ...cell, was: was ?? null } : [];
      });
    }),
  );
}

/** A kind that only the older version has, such as another tenant, may be the one that gains. */
function callersOf(table: AccessTable, older: AccessTable | undefined): CallerKind[] {
  const gone = older?.callers.filter(
    ({ name, role }) => !role && !table.callers.some((each) => each.name === name),
  );
  return [...table.callers, ...(gone ?? [])];
}

/** The same caller, where the resource of their role has been renamed. */
function asBefore(kind: CallerKind, newer: Operation, older: Operation): CallerKind {
  let [now, then] = [subjectOf(newer).resource, subjectOf(older).resource];
  while (now && now.name !== kind.role?.resource) [now, then] = [now.parent, then?.parent];
  return kind.role && then ? { ...kind, role: { ...kind.role, resource: then.name } } : kind;
}

/** Whoever could manage members may also hand out a role that is new. */
function isNewRole(member: AccessTable['rows'][number]['member'], older: Operation): boolean {
  const roles = subjectOf(older).resource?.roles ?? [];
  return [member?.from, member?.to].some((role) => role !== undefined && !roles.includes(role));
}

function reachesMore(kind: CallerKind, operation: Operation, before: Service): boolean {
  if (kind === NOBODY) return true;
  const subject = subjectOf(operation);
  const row = actionOf(operation) === 'list' ? subject.resource : subject.row;
  const known = before.resources.find(
    ({ name }) => name === row?.name || name === row?.renamedFrom,
  );
  return known !== undefined && !mayRead(known, standingOf(kind));
}
