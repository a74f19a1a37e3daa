import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Service } from '../model/service.js';

/** A waiver holds through its last day, in UTC. Only `check` looks at the clock. */
export function expiredWaivers({ waivers = [] }: Service): Diagnostic[] {
  const today = new Date().toISOString().slice(0, 10);
  return waivers
    .filter(({ until }) => until < today)
    .map(({ standard, reason, until, location }) => {
      const message = `The waiver for ${standard} ended on ${until}. Its reason was: ${reason}`;
      const remedy = 'Undo what it waives and remove it, or agree on a later date.';
      return diagnostic('lock/expired-waiver', location, message, remedy);
    });
}
