import type { Clause, Specs } from '../../spec/types.js';
import type { Standard } from '../../standards/standard.js';
import type { Service } from '../service.js';
import { selectionOf, type EnabledStandard } from '../standards/enabled.js';
import { changedConfig } from './config.js';
import { changedOrder } from './order.js';
import { narrowings } from './scope.js';
import type { Deviation } from './types.js';

/** The service that is held to the locks. */
export interface Subject {
  specs: Specs;
  service: Service;
  target: 'service' | 'app';
  /** In the default order. */
  enabled: readonly EnabledStandard[];
}

/** `required` is a lock, or what a waiver has made of the lock `original`. */
export function deviationsFrom(
  required: Clause,
  standard: Standard,
  subject: Subject,
  original = required,
): Deviation[] {
  if (standard.needsApi && subject.target === 'app') return [];
  const entries = subject.specs.transformations.data.transformations ?? [];
  const index = entries.findIndex(({ id }) => id === standard.id);
  const inEntry = (each: Deviation): Deviation => ({
    ...each,
    path: ['transformations', index, ...each.path],
  });
  const isOff = ({ transformations }: Clause): boolean =>
    !standard.always && transformations[0].enabled === false;

  const actual = subject.enabled.find((each) => each.standard.id === standard.id);
  if (!actual) {
    const deviation = { aspect: 'enabled', what: 'disables it', path: ['enabled'] };
    return isOff(required) ? [] : [inEntry(deviation)];
  }
  const selection = selectionOf(required.transformations[0]);
  // Where a standard is locked off, the exception is to apply it, so more is not better.
  const isEnabledTooWidely =
    isOff(required) ||
    (isOff(original) && narrowings(actual, selection, standard, subject).length > 0);
  return [
    ...[
      ...(isEnabledTooWidely ? [{ aspect: 'enabled', what: 'enables it', path: ['id'] }] : []),
      ...(isOff(original) ? [] : narrowings(selection, actual, standard, subject)),
      ...changedConfig(required, entries[index]?.config, standard, original),
    ].map(inEntry),
    ...changedOrder(required, standard, subject),
  ];
}
