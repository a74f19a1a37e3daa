import type { TransformationsSpec } from '../../spec/types.js';
import type { Reporter } from '../reporter.js';
import type { Service } from '../service.js';
import { wiringsOf } from '../standards/wiring.js';

const LISTS = [
  { key: 'F_api', wraps: 'requests', slots: ['request', 'guard', 'errors'] },
  { key: 'F_persist', wraps: 'storage calls', slots: ['storage'] },
] as const;

/** Warns of ids in `composition_order` with no effect. Disabled ones may serve other services. */
export function lintOrder(
  { composition_order: order }: TransformationsSpec,
  service: Service,
  target: 'service' | 'app',
  root: Reporter,
): void {
  if (!order) return;
  const wirings = wiringsOf(service, target);
  const actual = service.standards.map(({ standard }) => standard.id);
  for (const { key, wraps, slots } of LISTS) {
    const members = wirings
      .filter(({ slot }) => slots.some((each) => each === slot))
      .map(({ applied }) => applied.standard.id);
    order[key]?.forEach((id, index, ids) => {
      const { standard } = service.standards[actual.indexOf(id)] ?? {};
      if (!standard) return;
      const warn = (message: string): void =>
        root
          .at('composition_order', key, index)
          .report('standard/no-effect', message, 'Remove it here.');
      const before = ids.slice(0, index);
      const passed = before.find((other) => actual.indexOf(other) > actual.indexOf(id));
      if (before.includes(id)) warn(`${id} is listed already, and only its first place counts.`);
      else if (!members.includes(id))
        warn(`${key} orders what wraps ${wraps}, and cannot place ${id}.`);
      else if (standard.always && passed) warn(`${id} always runs before ${passed}.`);
    });
  }
}
