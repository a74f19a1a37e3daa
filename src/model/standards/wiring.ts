import type { AppliedStandard, Wiring } from '../../standards/standard.js';
import { fileName, identifier } from '../names.js';
import type { Service } from '../service.js';
import { Selection } from './selection.js';

export interface WiredStandard extends Wiring {
  slot: NonNullable<Wiring['slot']>;
  file: string;
  factory: string;
  applied: AppliedStandard;
}

/** Every call that `setup.ts` makes, in the order of the standards. */
export function wiringsOf(service: Service, target: 'service' | 'app'): WiredStandard[] {
  const context = {
    service,
    target,
    scopeOf: (include: readonly string[]) =>
      new Selection(include, [], service.prefix).scope(service.operations),
  };
  const all = service.standards.flatMap((applied) => {
    const { id } = applied.standard;
    const defaults = {
      slot: 'request',
      file: `${fileName(id)}.ts`,
      factory: identifier(id),
    } as const;
    return applied.standard
      .wire(applied, context)
      .map((each) => ({ ...defaults, ...each, applied }));
  });
  return all.filter(
    (each) =>
      each.slot !== 'effect' || each === all.find(({ factory }) => factory === each.factory),
  );
}

/** The middleware in order. An `outer` one moves up to before the first guard or route step. */
export function requestOrder(wirings: readonly WiredStandard[]): WiredStandard[] {
  const steps = wirings.filter(({ slot }) => ['request', 'guard', 'outer'].includes(slot));
  const border = steps.findIndex(
    ({ slot, applied }) => slot === 'guard' || applied.stage === 'route',
  );
  const inner = border < 0 ? [] : steps.splice(border);
  return [
    ...steps,
    ...inner.filter(({ slot }) => slot === 'outer'),
    ...inner.filter(({ slot }) => slot !== 'outer'),
  ];
}
