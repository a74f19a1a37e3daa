import type { ErrorFormat, Features } from '../../standards/features.js';
import type { Scope } from '../../standards/standard.js';
import { featuresOf, operationsIn, scopeOfFeature } from '../../standards/view.js';
import type { Operation } from '../operation.js';
import type { Service } from '../service.js';
import { hasFeature } from './lookup.js';
import { coversNoPath } from './selection.js';
import { wiringsOf } from './wiring.js';

/** Whether the operation's successful JSON responses are wrapped. Errors have their own format. */
export function isEnveloped(operation: Operation, service: Service): boolean {
  return hasFeature(service, 'envelope', operation);
}

/** How hand-written JSON gets its envelope. `none` also if the envelope applies nowhere. */
export function wrapOf(service: Service): NonNullable<Features['wrap']> {
  const scope = scopeOfFeature(service, 'envelope');
  const isUsed = scope && (!coversNoPath(scope) || operationsIn(scope, service).length > 0);
  return (isUsed && featuresOf(service.standards).wrap) || 'none';
}

/** The paths on which a hand-written app's unhandled errors get the format, if there are any. */
export function errorScopeOf(service: Service): Scope | undefined {
  const scope = wiringsOf(service, 'app').find(({ slot }) => slot === 'errors')?.applied.scope;
  return scope && !coversNoPath(scope) ? scope : undefined;
}

/** The format of errors, unless that is the envelope. */
export function errorFormatOf(service: Service): ErrorFormat | undefined {
  return featuresOf(service.standards).errorFormat;
}
