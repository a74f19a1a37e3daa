import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';

/** The operations that share a handler file, by the file's name. */
export function groupsOf({ operations }: Service): Map<string, Operation[]> {
  const groups = new Map<string, Operation[]>();
  for (const operation of operations) {
    const members = groups.get(operation.group) ?? [];
    members.push(operation);
    groups.set(operation.group, members);
  }
  return groups;
}

export function customOperationsOf(operations: readonly Operation[]): Operation[] {
  return operations.filter(({ implementation }) => implementation.kind === 'custom');
}
