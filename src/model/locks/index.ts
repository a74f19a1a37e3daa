import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { suggest } from '../../diagnostics/suggest.js';
import { lockedAt } from '../../spec/lock-rules.js';
import { withWaiver } from '../../spec/locks.js';
import type { Clause, SpecDocument } from '../../spec/types.js';
import type { Standard } from '../../standards/standard.js';
import { quoted, Reporter } from '../reporter.js';
import type { Service } from '../service.js';
import { deviationsFrom, type Subject } from './deviations.js';
import { WAIVER } from './opt-outs.js';
import type { Deviation, Lock, Waiver } from './types.js';

/** Reports each deviation from a lock, unless a later spec has a waiver that covers it. */
export function judgeLocks(
  subject: Subject,
  diagnostics: Diagnostic[],
): Pick<Service, 'locks' | 'waivers'> {
  const { inherited = [], own = [] } = subject.specs.clauses ?? {};
  const known = subject.specs.standards;
  const clauses = [...inherited, ...own];
  const waivers = clauses.map((clause) => waiverOf(clause, own.includes(clause)));
  const locks = new Map<string, Lock>();
  const reported = new Set<string>();

  for (const [index, lock] of clauses.entries()) {
    const { id, locked } = lock.data.transformations[0];
    if (!locked) continue;
    const standard = known.find((each) => each.id === id);
    warnOfUnknownNames(lock, standard, known, diagnostics);
    if (!standard) continue;
    if (!locks.has(id)) locks.set(id, { standard: id, origin: lockedAt(lock) });

    let open = deviationsFrom(lock.data, standard, subject);
    for (const [position, { data }] of clauses.entries()) {
      const waiver = waivers[position];
      if (position < index || waiver?.standard !== id) continue;
      // A waiver moves the lock to what its entry states. Whatever goes further stays an error.
      const beyond = deviationsFrom(withWaiver(lock.data, data), standard, subject, lock.data);
      const isBeyond = ({ aspect }: Deviation): boolean =>
        beyond.some((each) => each.aspect === aspect);
      const waived = open.filter((each) => !isBeyond(each)).map(({ what }) => what);
      waiver.waives = [...new Set([...waiver.waives, ...waived])];
      open = open.filter(isBeyond);
    }
    for (const deviation of open) {
      const problem = violation(deviation, lock, subject);
      if (!reported.has(problem.message)) diagnostics.push(problem);
      reported.add(problem.message);
    }
  }
  return {
    locks: byStandard([...locks.values()]),
    waivers: byStandard(waivers.filter((each) => each !== undefined)),
  };
}

/** A merged spec lists its entries in another order, and must give the same report. */
function byStandard<Item extends { standard: string }>(items: Item[]): Item[] {
  return items.sort((a, b) => Number(a.standard > b.standard) - Number(a.standard < b.standard));
}

function waiverOf(clause: SpecDocument<Clause>, isOwn: boolean): Waiver | undefined {
  const { id, waiver } = clause.data.transformations[0];
  const location = clause.locate(['transformations', 0, 'waiver'], 'key');
  return waiver && { standard: id, ...waiver, waives: [], isOwn, location };
}

function violation(
  { what, path }: Deviation,
  lock: SpecDocument<Clause>,
  { specs }: Subject,
): Diagnostic {
  const { id } = lock.data.transformations[0];
  return diagnostic(
    'lock/violated',
    specs.transformations.locate(path),
    `${id} is locked, and this spec ${what}.`,
    `Undo that, or add ${WAIVER} to this spec's entry for ${id}.`,
    lockedAt(lock),
  );
}

function warnOfUnknownNames(
  lock: SpecDocument<Clause>,
  standard: Standard | undefined,
  known: readonly Standard[],
  diagnostics: Diagnostic[],
): void {
  const { id, overridable = [] } = lock.data.transformations[0];
  const where = new Reporter(lock, diagnostics).at('transformations', 0);
  if (!standard) {
    const message = `There is no standard ${quoted(id)} to lock.`;
    const ids = known.map((each) => each.id);
    return where.at('id').report('lock/no-effect', message, suggest(id, ids));
  }
  const keys = Object.keys(standard.config);
  overridable.forEach((key, index) => {
    if (keys.includes(key)) return;
    const message = `${id} has no config key ${quoted(key)}.`;
    where.at('overridable', index).report('lock/no-effect', message, suggest(key, keys));
  });
}
