import type { Service } from '../model/service.js';
import { errorFormatOf, errorScopeOf, wrapOf } from '../model/standards/envelope.js';
import type { Scope } from '../standards/standard.js';
import { scopeOfFeature } from '../standards/view.js';

/** What the standards that always apply change for an app's clients, and on which paths. */
export interface ClientEffects {
  wrap: ReturnType<typeof wrapOf>;
  /** Absent if no body is wrapped. */
  envelope?: Scope['paths'];
  /** Absent if no error or unknown route gets the standard format. */
  errors?: Scope['paths'];
  /** Whether errors have another format than the envelope. */
  hasErrorFormat: boolean;
}

export function effectsOf(service: Service): ClientEffects {
  const wrap = wrapOf(service);
  return {
    wrap,
    envelope: wrap === 'none' ? undefined : scopeOfFeature(service, 'envelope')?.paths,
    errors: errorScopeOf(service)?.paths,
    hasErrorFormat: errorFormatOf(service) !== undefined,
  };
}
