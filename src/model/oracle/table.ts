import { actionOf, type Operation } from '../operation.js';
import { scopesOf, subjectOf } from '../permissions.js';
import type { Resource, Service } from '../service.js';
import { authConfigOf } from '../standards/auth.js';
import { callerKinds, NOBODY, standingOf, type CallerKind } from './callers.js';
import { outcomeOf, type Outcome } from './rules.js';

/** The member's role before and after a member operation. */
export interface RoleChange {
  from?: string;
  to?: string;
}

export interface AccessRow {
  operation: Operation;
  /** A member operation has a row for each role that it can give or take away. */
  member?: RoleChange;
  /** One for each of the table's callers. */
  outcomes: Outcome[];
}

/** The operations on one resource's rows, or those of one group that have no row. */
export interface AccessTable {
  title: string;
  resource?: Resource;
  callers: CallerKind[];
  rows: AccessRow[];
}

/** Every operation against every kind of caller. */
export function accessTables(service: Service): AccessTable[] {
  const groups = new Map<Resource | string, Operation[]>();
  for (const operation of service.operations) {
    const key = subjectOf(operation).resource ?? operation.group;
    groups.set(key, [...(groups.get(key) ?? []), operation]);
  }
  const allScopes = scopesOf(service.operations);
  const hasAuth = authConfigOf(service.standards) !== undefined;
  return [...groups].map(([key, operations]) => {
    const resource = typeof key === 'string' ? undefined : key;
    const rules = operations.map(({ access }) => access);
    const callers = hasAuth ? callerKinds(resource, rules, allScopes) : [NOBODY];
    const rows = operations.flatMap((operation) =>
      roleChanges(operation).map((member) => ({
        operation,
        member,
        outcomes: callers.map((kind) => cellOf(operation, kind, member)),
      })),
    );
    return { title: typeof key === 'string' ? key : key.name, resource, callers, rows };
  });
}

export function cellOf(operation: Operation, kind: CallerKind, member?: RoleChange): Outcome {
  const roles = [member?.from ?? [], member?.to ?? []].flat();
  return outcomeOf(operation, standingOf(kind), roles);
}

/** Such as `add_project_member (as admin)`. */
export function labelOf({ operation, member }: Omit<AccessRow, 'outcomes'>): string {
  if (!member) return operation.id;
  const { from, to } = member;
  return `${operation.id} (${from && to ? `${from} to ${to}` : (from ?? `as ${to}`)})`;
}

function roleChanges(operation: Operation): (RoleChange | undefined)[] {
  const roles = subjectOf(operation).resource?.roles ?? [];
  const lowest = roles.at(-1);
  switch (actionOf(operation)) {
    case 'addMember':
      return roles.map((to) => ({ to }));
    case 'removeMember':
      return roles.map((from) => ({ from }));
    case 'updateMember':
      return [
        ...(roles[1] ? roles.slice(0, -1) : roles).map((to) => ({ from: lowest, to })),
        ...roles.slice(0, -1).map((from) => ({ from, to: lowest })),
      ];
    default:
      return [undefined];
  }
}
