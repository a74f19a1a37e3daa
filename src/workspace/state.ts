import { isInService, MIGRATIONS_DIR, SERVICE_DIR, type Files } from '../files.js';
import { readManifest, type Manifest } from './manifest.js';
import { losslessEncoding, withLf } from './text.js';
import { predecessorOf, type Version } from './versions.js';

export const CUSTOM_DIR = `${SERVICE_DIR}/src/custom`;
const CUSTOM_TESTS_DIR = `${SERVICE_DIR}/test/custom`;

/** Folders that the compiler, the tests and a running service create in an npm project. */
export const BY_PRODUCTS = ['dist', 'coverage', '.data'];
const UNLISTED = new RegExp(`(^|/)(node_modules|\\.git)$|^gen/[^/]+/(${BY_PRODUCTS.join('|')})$`);
/** With `out: .`, the user's files that count as part of the service. */
const SERVICE_PART =
  /^(src|test)(\/|$)|^(\.env|\.npmrc|package-lock\.json|pnpm-lock\.yaml|yarn\.lock)$/;
const SCRIPT = /\.[cm]?[jt]sx?$/;

/** What a build starts from. Paths are relative to the version's folder. */
export interface VersionState {
  version: Version;
  manifest?: Manifest;
  /** For a new version: its predecessor. */
  origin?: { version: Version; manifest: Manifest };
  /** The migrations so far, and their index. */
  history: Files;
  /** The user's source files: those in `src/custom/`, and any other that is not generated. */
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

/** Reads the version's own file, or else its predecessor's. */
export function readInherited(state: VersionState, file: string): Buffer | undefined {
  return state.version.read(file) ?? state.origin?.version.read(file);
}

export function listInherited({ version, origin }: VersionState, folder: string): string[] {
  const folders = origin ? [version, origin.version] : [version];
  return [...new Set(folders.flatMap((each) => listFiles(each, folder)))].sort();
}

/** The version's files below `folder`, without by-products. */
export function listFiles(version: Version, folder: string): string[] {
  const known =
    version.serviceDir === '.' ? [...(readManifest(version)?.files.keys() ?? [])] : undefined;
  const skip = (file: string): boolean => {
    if (UNLISTED.test(file)) return true;
    if (!known || !file.startsWith(`${SERVICE_DIR}/`)) return false;
    const isKnown = known.some((each) => `${each}/`.startsWith(`${file}/`));
    return !isKnown && !SERVICE_PART.test(version.label(file));
  };
  // An npm project in `out` is not found by walking the version's folder.
  const roots = isInService(folder) ? [folder] : [folder, SERVICE_DIR];
  return roots.flatMap((root) => version.list(root, skip));
}

/** The files in `src/` and `test/custom/`, except the hidden ones that editors leave there. */
export function listSources(state: VersionState): string[] {
  return [`${SERVICE_DIR}/src`, CUSTOM_TESTS_DIR]
    .flatMap((folder) => listInherited(state, folder))
    .filter((file) => !file.includes('/.'));
}

/** The manifest of the last build: the version's own, or its predecessor's. */
export function lastManifest({ manifest, origin }: VersionState): Manifest | undefined {
  return manifest ?? origin?.manifest;
}

/** The version that contains this file now, for a diagnostic's path. */
export function holderOf({ version, origin }: VersionState, file: string): Version {
  return origin && !version.has(file) ? origin.version : version;
}
