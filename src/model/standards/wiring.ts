import type { AppliedStandard, Wiring } from '../../standards/standard.js';
import type { Service } from '../service.js';
import { scopeOf } from './apply.js';

export interface WiredStandard extends Wiring {
  applied: AppliedStandard;
}

/** Every call that `setup.ts` makes, in the order of the standards. */
export function wiringsOf(service: Service, target: 'service' | 'app'): WiredStandard[] {
  const context = {
    service,
    target,
    scopeOf: (include: readonly string[]) =>
      scopeOf({ include: [...include], exclude: [] }, service),
  };
  return service.standards.flatMap((applied) =>
    applied.standard.wire(applied, context).map((wiring) => ({ ...wiring, applied })),
  );
}
