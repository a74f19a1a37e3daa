// The rules for the lock keys themselves. No waiver lifts them, as that would unlock for all below.
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Layer } from './extends.js';
import { entriesIn } from './merge.js';
import type { Clause, Clauses, SpecDocument, SpecPath } from './types.js';

export function lockRuleProblems(top: Layer, { inherited, own }: Clauses): Diagnostic[] {
  const locks = [...inherited, ...own].filter(({ data }) => data.transformations[0].locked);
  const layers = [...top.bases, top];
  return layers.flatMap((layer, index) => problemsIn(layer, layers.slice(0, index), locks));
}

/** The second place that an error about a lock shows. */
export function lockedAt(lock: SpecDocument<Clause>): NonNullable<Diagnostic['related']> {
  const location = lock.locate(['transformations', 0, 'locked'], 'key');
  return { message: `${lock.data.transformations[0].id} is locked here.`, location };
}

function problemsIn(layer: Layer, earlier: Layer[], locks: SpecDocument<Clause>[]): Diagnostic[] {
  const entries = entriesIn(layer.document.data);
  return entries.flatMap(({ id, locked, overridable }, index) => {
    const at = (...path: SpecPath): Diagnostic['location'] =>
      layer.document.locate(['transformations', index, ...path]);
    const locksIn = (layers: Layer[]): SpecDocument<Clause>[] =>
      locks.filter(
        (lock) =>
          lock.data.transformations[0].id === id &&
          layers.some(({ file }) => file === lock.locate([]).file),
      );

    if (entries.findIndex((entry) => entry.id === id) < index) {
      const isLocked =
        locked === true || locks.some(({ data }) => data.transformations[0].id === id);
      const message = `${String(id)} is locked, and is listed twice.`;
      return isLocked ? diagnostic('lock/duplicate', at('id'), message, 'Merge the two.') : [];
    }
    const [before] = locksIn(earlier);
    if (before && locked === false) {
      const message = `${String(id)} is locked, and a later spec cannot unlock it.`;
      const remedy = 'Remove "locked: false". To make an exception, give this entry a waiver.';
      return diagnostic('lock/loosened', at('locked'), message, remedy, lockedAt(before));
    }
    if (!Array.isArray(overridable)) return [];
    if (locksIn([layer]).length === 0) {
      const message = `overridable has no effect, as this spec does not lock ${String(id)}.`;
      const remedy = 'Add "locked: true", or remove it.';
      return diagnostic('lock/no-effect', at('overridable'), message, remedy);
    }
    return (overridable as string[]).flatMap((key, position) => {
      const lock = locksIn(layer.bases).find(
        ({ data }) => !data.transformations[0].overridable?.includes(key),
      );
      if (!lock) return [];
      const message = `${String(id)} is locked, and a later spec cannot make ${key} overridable.`;
      const remedy = 'Remove it. To change that key here, give this entry a waiver.';
      const location = at('overridable', position);
      return diagnostic('lock/loosened', location, message, remedy, lockedAt(lock));
    });
  });
}
