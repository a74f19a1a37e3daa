import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Change } from '../workspace/change.js';
import { Folder } from '../workspace/folder.js';
import type { VersionState } from '../workspace/state.js';
import { SNAPSHOT_DIR, SPECS_DIR, type Version } from '../workspace/versions.js';

/** `specs/`; without one, the version's `build/`, or that of the version it is cut from. */
export function specsFolderFor({ version, origin }: VersionState): string {
  if (new Folder(version.projectDir).has(SPECS_DIR)) return SPECS_DIR;
  const holder = [version, origin?.version].find((each) => each?.has(SNAPSHOT_DIR));
  return holder?.label(SNAPSHOT_DIR) ?? SPECS_DIR;
}

/** Tells the user of `apply-standards` that it did more than its name says. */
export function apiChanges(version: Version, changes: Change[]): Diagnostic[] {
  const prefix = version.label(`${SNAPSHOT_DIR}/`);
  const names = changes
    .filter(({ path }) => path.startsWith(prefix))
    .map(({ path }) => path.slice(prefix.length))
    .filter((name) => name !== 'transformations.yaml');
  if (names.length === 0) return [];
  const message = `${names.join(' and ')} changed since ${version.id} was generated, so its code is generated again too.`;
  const remedy = 'After a change to the specs, "stdgen build" does both steps.';
  return [diagnostic('workspace/api-changed', undefined, message, remedy)];
}
