import { isDeepStrictEqual } from 'node:util';
import type { Clause } from '../../spec/types.js';
import { unplaced } from '../../standards/order.js';
import { withOwn } from '../../standards/registry.js';
import type { Standard } from '../../standards/standard.js';
import { Reporter } from '../reporter.js';
import { ordered } from '../standards/order.js';
import { wiringsOf } from '../standards/wiring.js';
import type { Subject } from './deviations.js';
import type { Deviation } from './types.js';

const SLOTS = { F_api: ['request', 'guard'], F_persist: ['storage'] };

type OrderKey = keyof typeof SLOTS;

/** The standards that are on the other side of `standard` than the lock's own order puts them. */
export function changedOrder(required: Clause, { id }: Standard, subject: Subject): Deviation[] {
  const { specs, service, target } = subject;
  const { composition_order: stated, transformations = [] } = specs.transformations.data;
  const wirings = wiringsOf(service, target);
  return (['F_api', 'F_persist'] as const).flatMap((key) => {
    const members = wirings
      .filter(({ slot }) => SLOTS[key].includes(slot))
      .map(({ applied }) => applied.standard.id);
    if (!members.includes(id)) return [];
    const wanted = requiredOrder(required, key, subject);
    const actual =
      key === 'F_api' ? service.standards.map(({ standard }) => standard.id) : service.storageOrder;
    return [...new Set(members)].flatMap((other) => {
      const isAhead = (order: string[]): boolean => order.indexOf(other) < order.indexOf(id);
      if (isAhead(actual) === isAhead(wanted)) return [];
      const what = `moves ${other} ${isAhead(actual) ? 'ahead of' : 'behind'} it in ${key}`;
      const path = isDeepStrictEqual(stated?.[key], required.composition_order?.[key])
        ? ['transformations', transformations.findIndex((entry) => entry.id === other), 'id']
        : ['composition_order', key];
      return { aspect: `${key} ${other}`, what, path };
    });
  });
}

/** An own standard that the lock's spec does not list gets the default place. */
function requiredOrder(required: Clause, key: OrderKey, { specs, enabled }: Subject): string[] {
  const ids = [...new Set(required.standards)];
  const own = specs.standards.filter(({ locate }) => locate);
  const descriptors = withOwn([
    ...ids.flatMap((id) => own.filter((each) => each.id === id)),
    ...own.filter(({ id }) => !ids.includes(id)).map(unplaced),
  ])
    .filter(({ id }) => enabled.some(({ standard }) => standard.id === id))
    .map((each) => (key === 'F_api' ? each : unplaced(each)));
  const listed = required.composition_order?.[key] ?? [];
  const unreported = new Reporter(specs.transformations, []);
  return ordered(descriptors, listed, listed, unreported).map(({ id }) => id);
}
