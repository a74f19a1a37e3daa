import { MIGRATIONS_DIR, SERVICE_DIR, type Files } from '../files.js';
import { readManifest, type Manifest } from './manifest.js';
import { losslessEncoding, withLf } from './text.js';
import { predecessorOf, type Version } from './versions.js';

export const CUSTOM_DIR = `${SERVICE_DIR}/src/custom`;
const CUSTOM_TESTS_DIR = `${SERVICE_DIR}/test/custom`;

/** What npm, the compiler and a running service leave behind. */
const BY_PRODUCT = /(^|\/)(node_modules|\.git)$|^gen\/[^/]+\/(dist|coverage|\.data)$/;
const SCRIPT = /\.[cm]?[jt]sx?$/;

/** What a build starts from. Paths are relative to the version's folder. */
export interface VersionState {
  version: Version;
  manifest?: Manifest;
  /** For a version that is being cut: the one before it. */
  origin?: { version: Version; manifest: Manifest };
  /** The migrations so far, and their index. */
  history: Files;
  /** The user's source files as they stand: `src/custom/`, and any other that is not the tool's. */
  custom: Files;
}

export function readState(version: Version): VersionState {
  const manifest = readManifest(version);
  const state: VersionState = { version, manifest, history: new Map(), custom: new Map() };
  const earlier = manifest ? undefined : predecessorOf(version);
  const earlierManifest = earlier && readManifest(earlier);
  if (earlier && earlierManifest) state.origin = { version: earlier, manifest: earlierManifest };

  for (const file of listSources(state).filter((name) => SCRIPT.test(name))) {
    const isHistory = file.startsWith(`${MIGRATIONS_DIR}/`);
    if (!isHistory && lastManifest(state)?.files.get(file)?.owner === 'generated') continue;
    const content = readInherited(state, file) ?? Buffer.of();
    if (isHistory) state.history.set(file, withLf(content));
    else state.custom.set(file, content.toString(losslessEncoding(content)));
  }
  return state;
}

/** The version's own file, or else the one that it is about to take over. */
export function readInherited(state: VersionState, file: string): Buffer | undefined {
  return state.version.read(file) ?? state.origin?.version.read(file);
}

export function listInherited({ version, origin }: VersionState, folder: string): string[] {
  const folders = origin ? [version, origin.version] : [version];
  const files = folders.flatMap((each) => each.list(folder, (file) => BY_PRODUCT.test(file)));
  return [...new Set(files)].sort();
}

/** All in `src/` and `test/custom/` but hidden files, which editors and file managers leave there. */
export function listSources(state: VersionState): string[] {
  return [`${SERVICE_DIR}/src`, CUSTOM_TESTS_DIR]
    .flatMap((folder) => listInherited(state, folder))
    .filter((file) => !file.includes('/.'));
}

/** The record of the last build: the version's own, or that of the one it is cut from. */
export function lastManifest({ manifest, origin }: VersionState): Manifest | undefined {
  return manifest ?? origin?.manifest;
}

/** The version in which the user sees this file now. */
export function holderOf({ version, origin }: VersionState, file: string): Version {
  return origin && !version.has(file) ? origin.version : version;
}
