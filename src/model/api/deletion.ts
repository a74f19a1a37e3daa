// What a delete reaches.
import type { Resource } from '../service.js';
import { cascades } from './references.js';

/** The resources whose rows go with those of `root`, at any depth. It is the first of them. */
export function deletedWith(root: Resource, resources: readonly Resource[]): Resource[] {
  const reached = new Set([root]);
  for (const target of reached) {
    for (const each of resources) {
      const follows = each.references.some((it) => it.target === target && cascades(it));
      if (follows || each.parent === target) reached.add(each);
    }
  }
  return [...reached];
}

/** Whether a delete has effects that the database cannot see to alone. */
export function deletesDependents(root: Resource, resources: readonly Resource[]): boolean {
  const targets = resources.flatMap(({ references }) =>
    references
      .filter(({ field: { onDelete = 'restrict' } }) => onDelete !== 'restrict')
      .map(({ target }) => target),
  );
  if (targets.length === 0 && !resources.some(({ audit }) => audit)) return false;
  return deletedWith(root, resources).some(
    (each) => targets.includes(each) || (each.audit && each !== root),
  );
}

/** What can hide a resource's rows: `id` for their own soft delete, and each column to a row that can. */
export function hiddenBy({ softDelete, parent, references }: Resource): string[] {
  return [
    ...(softDelete ? ['id'] : []),
    ...(parent?.canBeHidden ? [parent.idParam] : []),
    ...references
      .filter((each) => cascades(each) && each.target.canBeHidden)
      .map(({ field }) => field.name),
  ];
}
