import type { Operation } from '../operation.js';
import type { Service } from '../service.js';
import { resourceAndAncestors } from './access.js';

/** The names of the operation's parameters and body fields that contain a row id. */
export function rowIdsOf(operation: Operation, { accounts }: Service): string[] {
  const { implementation, parameters, body } = operation;
  if (implementation.kind === 'account') return [];
  const isCustom = implementation.kind === 'custom';
  const resource = isCustom ? implementation.within : implementation.resource;
  const isParameter = (name: string): boolean => parameters.some((each) => each.name === name);
  const inPath = resourceAndAncestors(resource).flatMap(({ idParam, key }) => (key ? [] : idParam));
  const ids = inPath.filter(isParameter);
  if (isCustom) return ids;

  // Without accounts, a member's id comes from another issuer and is case-sensitive.
  const { action } = implementation;
  if (['addMember', 'updateMember', 'removeMember'].includes(action)) {
    return accounts ? [...ids, 'user_id'] : ids;
  }
  if (action === 'get' || action === 'history') return ids;
  const references = implementation.resource.fields
    .filter(({ name, references }) => references !== undefined && (body || isParameter(name)))
    .map(({ name }) => name);
  return [...ids, ...references];
}
