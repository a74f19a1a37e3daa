import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import type { Diagnostic, Location } from '../diagnostics/diagnostic.js';
import type { ApiDiff } from '../diff/change.js';
import { apiDiff } from '../diff/index.js';
import { renderBrief } from '../diff/render.js';
import type { Service } from '../model/service.js';
import { specChanges, type SpecChange } from '../spec/changes.js';
import type { Change } from '../workspace/change.js';
import type { VersionState } from '../workspace/state.js';
import { SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import { loadService, type Loaded } from './load.js';

const MOST_NAMED = 3;

/** For a version that is being cut: how its API differs from the one before. */
export function changesSinceOrigin(
  { version, origin }: VersionState,
  service: Service,
): ApiDiff | undefined {
  const before = origin && snapshotOf(origin.version);
  return before && apiDiff({ from: origin.version.id, to: version.id }, before.service, service);
}

/** Warns when a build changes a version's specs in a way that hurts its callers. */
export function breakingWarnings(
  { version, manifest }: VersionState,
  current: Loaded,
  writes: readonly Change[],
): Diagnostic[] {
  const snapshot = version.label(`${SNAPSHOT_DIR}/`);
  if (!manifest || !writes.some(({ path }) => path.startsWith(snapshot))) return [];
  const before = snapshotOf(version);
  if (!before) return [];
  const { changes } = apiDiff(
    { from: version.id, to: version.id },
    before.service,
    current.service,
  );
  const breaking = changes.filter((each) => each.breaking);
  const lines = breaking.slice(0, MOST_NAMED).map(renderBrief);
  if (lines[0] === undefined) return [];
  if (breaking.length > MOST_NAMED) lines.push(`and ${breaking.length - MOST_NAMED} more`);
  const location = likelyCause(lines[0], specChanges(before.specs, current.specs).flat());
  const message = `This build breaks callers of ${version.id}: ${lines.join('; ')}.`;
  const remedy = `If ${version.id} is in use, keep ${version.name} as it is in version control, and run "stdgen build --next".`;
  return [diagnostic('workspace/breaking-change', location, message, remedy)];
}

/** The model keeps no positions, so this takes the edit whose keys the change names most. */
function likelyCause(change: string, edits: SpecChange[]): Location | undefined {
  const text = change.toLowerCase();
  const named = ({ path }: SpecChange): number =>
    path.filter((key) => /\D/.test(`${key}`) && text.includes(`${key}`.toLowerCase())).length;
  return edits.sort((one, other) => named(other) - named(one))[0]?.location;
}

/** Nothing if the earlier specs no longer load, which must not stop the build that replaces them. */
function snapshotOf(version: Version): Loaded | undefined {
  try {
    return loadService(version.projectDir, version.label(SNAPSHOT_DIR));
  } catch (error) {
    if (error instanceof StdgenError) return undefined;
    throw error;
  }
}
