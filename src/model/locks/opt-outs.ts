// The ways in which a project's code, not its specs, can step out of a locked standard.
import { diagnostic, StdgenError } from '../../diagnostics/diagnostic.js';
import type { Diagnostic, Location } from '../../diagnostics/diagnostic.js';
import { ordered } from '../../diagnostics/render.js';
import type { Files } from '../../files.js';
import { featuresOf } from '../../standards/view.js';
import type { Service } from '../service.js';
import type { Lock, Waiver } from './types.js';

export interface OptOut {
  kind: 'adopted' | 'ignored-send';
  lock: Lock;
  /** Relative to the npm project. */
  location: Location;
}

/** How a remedy spells one. */
export const WAIVER = '"waiver: { reason: TEXT, until: YYYY-MM-DD }"';

/** An injection's result. Its line numbers are those of `files`. */
interface Injected {
  skipped: readonly { file: string; line: number; reason: string }[];
  files?: Files;
}

/** The sends that `stdgen-ignore` takes out of a locked envelope, located in `onDisk`. */
export function ignoredSends(
  { standards, locks = [] }: Service,
  { skipped, files }: Injected,
  onDisk?: Files,
): OptOut[] {
  const wrapper = standards.find((applied) => featuresOf([applied]).envelope);
  const lock = locks.find(({ standard }) => standard === wrapper?.standard.id);
  if (!lock) return [];
  return skipped
    .filter(({ reason }) => reason === 'stdgen-ignore')
    .map(({ file, line }) => {
      const location = { file, column: 1, ...sameLine(line, files?.get(file), onDisk?.get(file)) };
      return { kind: 'ignored-send', lock, location };
    });
}

/** Finds a line again by its text, in a file that has fewer marker regions. */
function sameLine(line: number, injected = '', original = ''): Pick<Location, 'line' | 'source'> {
  const lines = injected.split(/\r?\n/, line);
  const source = lines.pop();
  const repeats = lines.filter((each) => each === source).length;
  const found = original
    .split(/\r?\n/)
    .flatMap((each, index) => (each === source ? index + 1 : []));
  return { line: (source && found[repeats]) || line, source };
}

/** The service's waivers, with what each covers in the code too. */
export function waiversWith(optOuts: readonly OptOut[], { waivers = [] }: Service): Waiver[] {
  return waivers.map((waiver) => {
    const covered = optOuts
      .filter((optOut) => covers(waiver, optOut))
      .map(({ kind, location: { file } }) =>
        kind === 'adopted' ? `adopts ${file}` : `uses stdgen-ignore in ${file}`,
      );
    return { ...waiver, waives: [...new Set([...waiver.waives, ...covered.sort()])] };
  });
}

/** Throws unless each has a waiver. `rebase` makes a path relative to the project folder. */
export function assertWaived(
  optOuts: readonly OptOut[],
  { waivers = [] }: Service,
  rebase: (found: Diagnostic) => Diagnostic = (found) => found,
): void {
  const open = optOuts.filter((optOut) => !waivers.some((waiver) => covers(waiver, optOut)));
  if (open.length > 0) throw new StdgenError(ordered(open.map(violation).map(rebase)), 2);
}

export function unusedWaivers(optOuts: readonly OptOut[], service: Service): Diagnostic[] {
  return waiversWith(optOuts, service)
    .filter(({ waives }) => waives.length === 0)
    .map(({ standard, location }) => {
      const isLocked = service.locks?.some((lock) => lock.standard === standard);
      const cause = isLocked ? 'its entry keeps to the lock' : `${standard} is not locked`;
      const remedy = 'Remove it, unless it is for a file that you are about to adopt.';
      const message = `This waiver waives nothing: ${cause}.`;
      return diagnostic('lock/no-effect', location, message, isLocked ? remedy : 'Remove it.');
    });
}

function covers({ isOwn, standard }: Waiver, { lock }: OptOut): boolean {
  return isOwn && standard === lock.standard;
}

function violation({ kind, lock: { standard, origin }, location }: OptOut): Diagnostic {
  const waive = `add ${WAIVER} to your entry for ${standard}`;
  const undo = `"stdgen adopt --undo ${location.file}"`;
  const [cause, remedy] =
    kind === 'adopted'
      ? [
          'this file enforces it, so it cannot be adopted',
          `If it is adopted, run ${undo}. To edit it, ${waive} and build.`,
        ]
      : ['stdgen-ignore takes this send out of it', `Remove the comment, or ${waive}.`];
  return diagnostic(
    `lock/${kind}`,
    location,
    `${standard} is locked, and ${cause}.`,
    remedy,
    origin,
  );
}
