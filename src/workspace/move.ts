// Moves npm projects to and from the `out` folder of stdgen.yaml.
import fs from 'node:fs';
import { posix } from 'node:path';
import { isInService, SERVICE_DIR } from '../files.js';
import type { Change, Plan } from './change.js';
import { inTheWay } from './ownership.js';
import { BY_PRODUCTS, listFiles, type VersionState } from './state.js';
import { inServiceDir, type Version } from './versions.js';

/**
 * Adds to a version's `planned` changes, which are by file, the moves that put its npm project in
 * its target folder. A predecessor in `out` moves back to artifacts/.
 */
export function withMoves(state: VersionState, planned: Map<string, Change>, force: boolean): Plan {
  const { version, origin } = state;
  const changes = new Map([...planned.values()].map((change) => [change.path, change]));
  const arrivals = [
    ...(origin ? vacate(origin.version, origin.version.defaultDir, new Map(), changes) : []),
    ...vacate(version, version.targetDir, planned, changes),
  ];
  const diagnostics = [];
  for (const arrival of arrivals) {
    const { path, after } = arrival;
    const [before, vacated] = [version.project.read(path), changes.get(path)];
    const isTaken = before !== undefined && !vacated;
    changes.delete(path);
    if (before?.equals(after) && !vacated?.forced) continue;
    if (isTaken && !force) diagnostics.push(inTheWay(version.project.start(path), true));
    changes.set(path, { ...arrival, before, forced: isTaken || vacated?.forced });
  }
  return { changes: [...changes.values()], diagnostics, renames: byProductMoves(state) };
}

/** Records in `changes` the deletion of the npm project. Returns its files, to write in `target`. */
function vacate(
  version: Version,
  target: string,
  planned: ReadonlyMap<string, Change>,
  changes: Map<string, Change>,
): (Change & { after: Buffer })[] {
  if (version.serviceDir === target) return [];
  const files = new Set([...listFiles(version, SERVICE_DIR), ...planned.keys()]);
  return [...files].filter(isInService).flatMap((file) => {
    const [path, before] = [version.label(file), version.read(file)];
    const change: Change = planned.get(file) ?? { path, after: before, copiedFrom: path };
    const { after, copiedFrom, forced } = change;
    if (before) changes.set(path, { path, before, moved: after !== undefined, forced });
    else changes.delete(path);
    const mode = before ? fs.statSync(version.absolute(file)).mode : change.mode;
    return after ? { path: inServiceDir(target, file), after, mode, copiedFrom } : [];
  });
}

/** Installed packages and the development database follow the service into and out of `out`. */
function byProductMoves({ version, origin }: VersionState): Plan['renames'] {
  const { serviceDir, defaultDir } = origin?.version ?? version;
  const { targetDir, project } = version;
  const staysInArtifacts = serviceDir === defaultDir && targetDir === version.defaultDir;
  if (staysInArtifacts || serviceDir === targetDir) return [];
  return ['node_modules', ...BY_PRODUCTS]
    .map((name) => ({ from: posix.join(serviceDir, name), to: posix.join(targetDir, name) }))
    .filter(({ from }) => project.has(from));
}
