// Which files stdgen may replace. Generated services and hand-written apps share these rules.
import { diagnostic, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import type { Files } from '../files.js';
import type { Change } from './change.js';
import type { Folder } from './folder.js';
import { firstDifference, hashOf, withLf } from './text.js';

/** A file that stdgen writes, and that is not on disk as it should be. */
export interface Difference {
  file: string;
  /** What is on disk. `unedited` matches the manifest, and `foreign` is not listed there. */
  found: 'nothing' | 'unedited' | 'edited' | 'foreign';
  location: Location;
  before?: Buffer;
  /** Absent for a file that is no longer generated. */
  after?: string;
}

/** What diagnostics tell the user to do. */
export interface Remedies {
  /** The command that writes the files again. */
  command: string;
  /** How to keep an edit of a generated file, as a sentence. */
  keepEdit(difference: Difference): string;
  /** Whether `--force` may replace a file that stdgen did not write. */
  replacesForeign: boolean;
}

const OR_FORCE = 'Or use --force, which replaces the file after saving a copy.';

/**
 * Compares the files in `folder` with `wanted`. `recorded` has the hash of each file that the last
 * run wrote. With a `fingerprint` in place of the hash, changes that it ignores do not count.
 */
export function compareOwned(
  folder: Folder,
  wanted: Files,
  recorded: ReadonlyMap<string, string>,
  fingerprint?: (file: string, text: string) => string,
): Difference[] {
  return [...new Set([...wanted.keys(), ...recorded.keys()])].flatMap((file): Difference[] => {
    const [before, after, start] = [folder.read(file), wanted.get(file), folder.start(file)];
    if (!before)
      return after === undefined ? [] : [{ file, found: 'nothing', location: start, after }];
    const text = withLf(before);
    if (after !== undefined && text === withLf(after)) return [];
    const hash = fingerprint?.(file, text) ?? hashOf(text);
    if (after !== undefined && hash === fingerprint?.(file, after)) return [];
    const known = hash === recorded.get(file) ? 'unedited' : 'edited';
    const line = after === undefined || fingerprint ? 1 : firstDifference(text, after);
    const location = new SourceText(start.file, text).locateLine(line);
    return [{ file, found: recorded.has(file) ? known : 'foreign', location, before, after }];
  });
}

export function isUsersWork({ found }: Difference): boolean {
  return found === 'edited' || found === 'foreign';
}

export function changeFor(folder: Folder, difference: Difference): Change {
  const { file, before, after } = difference;
  const content = after === undefined ? undefined : Buffer.from(after);
  return { path: folder.label(file), before, after: content, forced: isUsersWork(difference) };
}

/** An error for each difference whose change would overwrite the user's work without --force. */
export function conflictsIn(
  differences: readonly Difference[],
  remedies: Remedies,
  force = false,
): Diagnostic[] {
  return differences.filter(isUsersWork).flatMap((difference) => {
    const { found, location, after } = difference;
    if (force && (found === 'edited' || remedies.replacesForeign)) return [];
    if (found === 'foreign') return inTheWay(location, remedies.replacesForeign);
    const [message, remedy] =
      after === undefined
        ? [
            'This file was edited, and is no longer generated.',
            'Take what you need, and delete it.',
          ]
        : ['This generated file was edited.', remedies.keepEdit(difference)];
    return diagnostic('workspace/edited', location, message, `${remedy} ${OR_FORCE}`);
  });
}

export function inTheWay(location: Location, canForce: boolean): Diagnostic {
  const message = 'stdgen has to write a file here, and this one is not its own.';
  const remedy = `Move yours away.${canForce ? ` ${OR_FORCE}` : ''}`;
  return diagnostic('workspace/in-the-way', location, message, remedy);
}

/** A difference as `check` reports it. `outdated` is the message for a file that is just old. */
export function driftFinding(
  difference: Difference,
  remedies: Remedies,
  outdated: string,
): Diagnostic {
  const { found, location, after } = difference;
  const command = `"${remedies.command}${isUsersWork(difference) ? ' --force' : ''}"`;
  if (found === 'foreign' && !remedies.replacesForeign) return inTheWay(location, false);
  if (found === 'nothing') {
    const remedy = `Restore it, or run ${command}.`;
    return diagnostic('check/missing', location, 'This file is missing.', remedy);
  }
  if (after === undefined) {
    const message = 'This file is no longer generated.';
    return diagnostic('check/left-over', location, message, `Run ${command}.`);
  }
  if (found === 'unedited')
    return diagnostic('check/outdated', location, outdated, `Run ${command}.`);
  const remedy = `${remedies.keepEdit(difference)} Or discard the edit with ${command}.`;
  return diagnostic('check/edited', location, 'This generated file was edited.', remedy);
}
