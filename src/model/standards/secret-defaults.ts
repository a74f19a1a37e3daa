import type { Service } from '../service.js';
import { deferredOf, resolvingStandard } from './lookup.js';

/** The defaults that are secret references, which the service fetches at start, by variable. */
export function secretDefaultsOf(service: Service): Map<string, unknown> {
  const resolver = resolvingStandard(service)?.standard.resolver;
  const references = deferredOf(service).flatMap((deferred) => deferred.references);
  const defaults = [
    ...references.map((reference) => [reference.name, reference.default] as const),
    ...service.settings.map((setting) => [setting.variable, setting.default] as const),
  ];
  return new Map(defaults.filter(([, value]) => resolver?.isReference(value)));
}
