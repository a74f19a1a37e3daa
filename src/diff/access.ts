import type { Access } from '../model/operation.js';
import { finding, type Finding } from './change.js';

export function compareAccess(before: Access, after: Access): Finding[] {
  const breaking = !admitsAll(after, before);
  if (!breaking && admitsAll(before, after)) return [];
  return [
    finding(
      'access',
      breaking,
      `Access was ${formatAccess(before)}, is now ${formatAccess(after)}`,
    ),
  ];
}

/** Whether `access` admits every caller that `other` does. */
function admitsAll(access: Access, other: Access): boolean {
  if (access === other || access === 'public') return true;
  if (access === 'authenticated') return other !== 'public';
  if (access === 'creator' || typeof other === 'string') return false;
  return (
    other.roles.every((role) => access.roles.includes(role)) &&
    other.scopes.every((held) =>
      access.scopes.some((needed) => needed.every((scope) => held.includes(scope))),
    )
  );
}

function formatAccess(access: Access): string {
  if (typeof access === 'string') return access;
  const scopes = access.scopes.map((all) => all.map((scope) => `scope:${scope}`).join(' and '));
  return `[${[...access.roles, ...scopes].join(', ')}]`;
}
