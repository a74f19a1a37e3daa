import fs from 'node:fs';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { isInService, type Files } from '../files.js';
import { TOOL_VERSION } from '../tool.js';
import type { Change, Plan } from './change.js';
import { serviceLockFindings } from './lock-file.js';
import { MANIFEST, manifestText, type Manifest, type Owner } from './manifest.js';
import { withMoves } from './move.js';
import { compareVersion, generatedEntry, remediesFor, type Output } from './output.js';
import { changeFor, compareOwned, conflictsIn, inTheWay, isUsersWork } from './ownership.js';
import { sharePackage } from './packages.js';
import { needsPnpmSettings, PNPM_SETTINGS } from './pnpm.js';
import { lastManifest, listInherited, readInherited, type VersionState } from './state.js';
import { hashOf, losslessEncoding, withLf } from './text.js';
import { SNAPSHOT_DIR } from './versions.js';

interface PlanOptions {
  force?: boolean;
  /** Replaces this file even if it was edited, and leaves any other edited file alone. */
  only?: string;
}

/** The changes that write `output` to a version, with an error for each conflict. */
export function planVersion(state: VersionState, output: Output, options: PlanOptions): Plan {
  const { version, origin } = state;
  const { force = false, only } = options;
  const changes = carriedFiles(state);
  const differences = compareVersion(state, output).filter(
    (each) => !only || !isUsersWork(each) || each.file === only,
  );
  const diagnostics = conflictsIn(differences, remediesFor(version), force || only !== undefined);
  if (!force) diagnostics.push(...editsLeavingOut(state));
  for (const difference of differences) {
    const { file } = difference;
    // The user's file stays in the older version, so `force` needs no backup of it.
    if (origin && changes.has(file) && !force)
      diagnostics.push(inTheWay(origin.version.start(file), true));
    changes.set(file, changeFor(version, difference));
  }
  const put = (file: string, after: Buffer): void => {
    const before = version.read(file);
    const change = { mode: changes.get(file)?.mode, path: version.label(file), before, after };
    if (!before?.equals(after)) changes.set(file, change);
  };
  for (const [file, text] of output.custom) {
    if (state.custom.get(file) === text) continue;
    const before = readInherited(state, file);
    put(file, Buffer.from(text, before ? losslessEncoding(before) : 'utf8'));
  }
  if (needsPnpmSettings(state)) put(PNPM_SETTINGS, Buffer.from(output.pnpmSettings));
  const manifest = manifestOf(state, output);
  for (const [file, generated] of output.packages) {
    const shared = sharePackage(state, file, generated);
    diagnostics.push(...shared.diagnostics);
    manifest.files.set(file, { owner: 'shared', hash: hashOf(generated), entries: shared.entries });
    put(file, Buffer.from(shared.text));
  }
  const text = manifestText(manifest);
  if (withLf(version.read(MANIFEST) ?? '') !== text) put(MANIFEST, Buffer.from(text));
  diagnostics.push(...serviceLockFindings('workspace/lock-file', state, changes));
  const plan = withMoves(state, changes, force);
  if (origin?.manifest.out !== undefined) {
    const after = Buffer.from(manifestText({ ...origin.manifest, out: undefined }));
    plan.changes.push({
      path: origin.version.label(MANIFEST),
      before: origin.version.read(MANIFEST),
      after,
    });
  }
  return { ...plan, diagnostics: [...diagnostics, ...plan.diagnostics] };
}

function manifestOf(state: VersionState, output: Output): Manifest {
  const files: Manifest['files'] = new Map();
  for (const [file, entry] of lastManifest(state)?.files ?? []) {
    const isOrphan = entry.owner === 'user' && output.custom.has(file);
    const isKeptSpec = entry.owner === 'spec' && !output.snapshot && state.manifest;
    if (isOrphan || isKeptSpec) files.set(file, entry);
  }
  const record = (owner: Owner, texts: Files = new Map()): void => {
    for (const [file, text] of texts) files.set(file, { owner, hash: hashOf(text) });
  };
  for (const file of output.generated.keys()) files.set(file, generatedEntry(output, file));
  record('spec', output.snapshot);
  record('history', output.history);
  record('user', new Map([...output.scaffolds, [PNPM_SETTINGS, output.pnpmSettings]]));
  const { targetDir, defaultDir } = state.version;
  const out = targetDir === defaultDir ? undefined : targetDir;
  return { tool: TOOL_VERSION, standardized: output.standardized, out, files };
}

/** For a new version: copies of all of the user's files in its predecessor. */
function carriedFiles(state: VersionState): Map<string, Change> {
  const carried = new Map<string, Change>();
  if (!state.origin) return carried;
  const { version, manifest } = state.origin;
  for (const file of listInherited(state, '')) {
    const owner = manifest.files.get(file)?.owner ?? 'user';
    const isUsers = owner === 'user' && file !== MANIFEST && !file.startsWith(`${SNAPSHOT_DIR}/`);
    if (!isUsers || state.version.has(file)) continue;
    carried.set(file, {
      path: state.version.label(file),
      after: version.read(file),
      mode: fs.statSync(version.absolute(file)).mode,
      copiedFrom: version.label(file),
    });
  }
  return carried;
}

/** A new version in `out` would silently take the place of files that the user edited there. */
function editsLeavingOut({ origin }: VersionState): Diagnostic[] {
  if (!origin || origin.version.serviceDir === origin.version.defaultDir) return [];
  const locked = [...origin.manifest.files].filter(
    ([file, { owner, base }]) => isInService(file) && owner === 'generated' && base === undefined,
  );
  const hashes = new Map(locked.map(([file, { hash }]) => [file, hash]));
  // Only the hashes count: an older stdgen may have written these, so their text is not known.
  const wanted = new Map(locked.map(([file]) => [file, '']));
  const differences = compareOwned(origin.version, wanted, hashes);
  return conflictsIn(differences, remediesFor(origin.version));
}
