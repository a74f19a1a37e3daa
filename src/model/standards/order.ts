import { mustPrecede, reasonToPrecede } from '../../standards/order.js';
import type { Standard } from '../../standards/standard.js';
import type { Reporter } from '../reporter.js';

/**
 * Orders `enabled` (given in the default order) by `listed`. An unlisted standard stays as
 * close to its default position as the `inside` and `outside` rules allow.
 */
export function ordered(
  enabled: readonly Standard[],
  listed: readonly string[],
  known: readonly string[],
  where: Reporter,
): Standard[] {
  listed.forEach((id, index) => {
    if (!known.includes(id)) where.at(index).unknown('standard', id, known);
  });
  // Those that always apply must see every request and every error, whatever is listed.
  const movable = enabled.filter(({ always }) => !always);
  const wanted = [...new Set(listed)].filter((id) =>
    movable.some((standard) => standard.id === id),
  );
  const outerOf = (standard: Standard): Standard[] =>
    movable
      .filter((outer) => mustPrecede(outer, standard))
      .flatMap((outer) => [outer, ...outerOf(outer)]);

  for (const standard of movable.filter(({ id }) => wanted.includes(id))) {
    const late = outerOf(standard).find(
      ({ id }) => wanted.indexOf(id) > wanted.indexOf(standard.id),
    );
    if (!late) continue;
    const reason = reasonToPrecede(late, standard);
    where
      .at(listed.indexOf(standard.id))
      .report(
        'standard/unsafe-order',
        `${standard.id} cannot run before ${late.id}${reason ? `: ${reason.replace(/\.$/, '')}` : ''}.`,
        `List ${late.id} before ${standard.id}.`,
      );
    return [...enabled];
  }

  const placed = new Set(enabled.filter(({ always }) => always));
  const place = (standard: Standard): void => {
    if (placed.has(standard)) return;
    const before = wanted.slice(0, Math.max(0, wanted.indexOf(standard.id)));
    for (const id of before) movable.filter((each) => each.id === id).forEach(place);
    outerOf(standard).forEach(place);
    placed.add(standard);
  };
  movable.forEach(place);
  return [...placed];
}
