import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import type { Diagnostic, Location } from '../diagnostics/diagnostic.js';
import type { ApiDiff } from '../diff/change.js';
import { apiDiff } from '../diff/index.js';
import { renderBrief } from '../diff/render.js';
import type { Service } from '../model/service.js';
import { specChanges, specData, type SpecChange } from '../spec/changes.js';
import type { Change } from '../workspace/change.js';
import type { VersionState } from '../workspace/state.js';
import { SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import { loadService, type Loaded } from './load.js';

const MAX_LISTED = 3;

/** For a new version: how its API differs from its predecessor's. */
export function changesSinceOrigin(
  { version, origin }: VersionState,
  service: Service,
): ApiDiff | undefined {
  const before = origin && snapshotOf(origin.version);
  return before && apiDiff({ from: origin.version.id, to: version.id }, before.service, service);
}

/** Warns when a build changes a version's specs in a way that breaks its callers. */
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
  const lines = breaking.slice(0, MAX_LISTED).map(renderBrief);
  if (lines[0] === undefined) return [];
  if (breaking.length > MAX_LISTED) lines.push(`and ${breaking.length - MAX_LISTED} more`);
  const location = likelyCause(lines[0], specChanges(specData(before.specs), current.specs));
  const message = `This build breaks callers of ${version.id}: ${lines.join('; ')}.`;
  const remedy = `If ${version.id} is in use, keep ${version.name} as it is in version control, and run "stdgen build --next".`;
  return [diagnostic('workspace/breaking-change', location, message, remedy)];
}

/** Warns that `apply-standards` also regenerated the code, because other specs had changed. */
export function regenerationWarnings(version: Version, changes: Change[]): Diagnostic[] {
  const prefix = version.label(`${SNAPSHOT_DIR}/`);
  const names = changes
    .filter(({ path }) => path.startsWith(prefix))
    .map(({ path }) => path.slice(prefix.length))
    .filter((name) => /^(effects|api|openapi)\.\w+$/.test(name));
  if (names.length === 0) return [];
  const message = `${names.join(' and ')} changed since ${version.id} was generated, so its code is generated again too.`;
  const remedy = 'After a change to the specs, "stdgen build" does both steps.';
  return [diagnostic('workspace/api-changed', undefined, message, remedy)];
}

/** The model keeps no positions, so this picks the spec edit that shares most words with the change. */
function likelyCause(change: string, edits: SpecChange[]): Location | undefined {
  const text = change.toLowerCase();
  const named = ({ names }: SpecChange): number =>
    names.filter((key) => /\D/.test(key) && text.includes(key.toLowerCase())).length;
  return edits.sort((one, other) => named(other) - named(one))[0]?.location;
}

/** Undefined if the earlier specs no longer load: that must not stop the build that fixes them. */
function snapshotOf(version: Version): Loaded | undefined {
  try {
    return loadService(version.projectDir, version.label(SNAPSHOT_DIR));
  } catch (error) {
    if (error instanceof StdgenError) return undefined;
    throw error;
  }
}
