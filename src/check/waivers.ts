import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Service } from '../model/service.js';

/** As YYYY-MM-DD, in UTC. A build never looks at the clock. */
export function today(): string {
  return new Date().toISOString().slice(0, 10);
}

/** A waiver holds through its last day. */
export function expiredWaivers({ waivers = [] }: Service): Diagnostic[] {
  return waivers
    .filter(({ until }) => until < today())
    .map(({ standard, reason, until, location }) => {
      const message = `The waiver for ${standard} ended on ${until}. Its reason was: ${reason}`;
      const remedy = 'Undo what it waives and remove it, or agree on a later date.';
      return diagnostic('lock/expired-waiver', location, message, remedy);
    });
}
