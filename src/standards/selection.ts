import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import type { Scope } from './standard.js';

export function operationsIn({ operations }: Scope, service: Service): Operation[] {
  const only = 'only' in operations;
  const ids = new Set(only ? operations.only : operations.except);
  return service.operations.filter(({ id }) => ids.has(id) === only);
}

/** Whether both are enabled, and `inner` runs after `outer`. */
export function standsInside(inner: string, outer: string, service: Service): boolean {
  const ids = service.standards.map(({ standard }) => standard.id);
  return ids.includes(outer) && ids.indexOf(inner) > ids.indexOf(outer);
}
