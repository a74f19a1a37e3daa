import { diagnostic, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { ApiDiff } from '../diff/change.js';
import { apiDiff } from '../diff/index.js';
import { renderBrief } from '../diff/render.js';
import type { Service } from '../model/service.js';
import type { Change } from '../workspace/change.js';
import type { VersionState } from '../workspace/state.js';
import { SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import { loadService } from './load.js';

const MOST_NAMED = 3;

/** For a version that is being cut: how its API differs from the one before. */
export function changesSinceOrigin(
  { version, origin }: VersionState,
  service: Service,
): ApiDiff | undefined {
  return origin && diffFrom(origin.version, version, service);
}

/** Warns when a build changes a version's specs in a way that hurts its callers. */
export function breakingWarnings(
  { version, manifest }: VersionState,
  service: Service,
  writes: readonly Change[],
): Diagnostic[] {
  const snapshot = version.label(`${SNAPSHOT_DIR}/`);
  if (!manifest || !writes.some(({ path }) => path.startsWith(snapshot))) return [];
  const breaking =
    diffFrom(version, version, service)?.changes.filter((each) => each.breaking) ?? [];
  if (breaking.length === 0) return [];
  const lines = breaking.slice(0, MOST_NAMED).map(renderBrief);
  if (breaking.length > MOST_NAMED) lines.push(`and ${breaking.length - MOST_NAMED} more`);
  const message = `This build breaks callers of ${version.id}: ${lines.join('; ')}.`;
  const remedy = `If ${version.id} is in use, keep ${version.name} as it is in version control, and run "stdgen build --next".`;
  return [diagnostic('workspace/breaking-change', undefined, message, remedy)];
}

/** Nothing if the earlier specs no longer load, which must not stop the build that replaces them. */
function diffFrom(earlier: Version, version: Version, service: Service): ApiDiff | undefined {
  try {
    const before = loadService(earlier.projectDir, earlier.label(SNAPSHOT_DIR)).service;
    return apiDiff({ from: earlier.id, to: version.id }, before, service);
  } catch (error) {
    if (error instanceof StdgenError) return undefined;
    throw error;
  }
}
