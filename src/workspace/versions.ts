import fs from 'node:fs';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { Folder } from './folder.js';
import { MANIFEST } from './manifest.js';

export const SPECS_DIR = 'specs';
export const ARTIFACTS_DIR = 'artifacts';
/** In a version's folder: the specs that it was made from. */
export const SNAPSHOT_DIR = 'build';

const FOR_APPS = 'For a hand-written app, give --app to apply-standards or check.';
const VERSION_NAME = /^v[1-9]\d{0,8}$/;

export class Version extends Folder {
  constructor(
    projectDir: string,
    /** Such as `v1`. */
    readonly id: string,
  ) {
    super(projectDir, `${ARTIFACTS_DIR}/${id}`);
  }

  get number(): number {
    return Number(this.id.slice(1));
  }

  get isBuilt(): boolean {
    return this.has(MANIFEST);
  }
}

/** Oldest first. */
function listVersions(projectDir: string): Version[] {
  const artifacts = new Folder(projectDir, ARTIFACTS_DIR);
  const names = artifacts.has() ? fs.readdirSync(artifacts.absolute()) : [];
  return names
    .filter((name) => VERSION_NAME.test(name))
    .map((name) => new Version(projectDir, name))
    .sort((one, other) => one.number - other.number);
}

/** The version that `at` names, or else the newest, or v1. It need not exist. */
export function pickVersion(projectDir: string, at?: string): Version {
  if (at === undefined) return listVersions(projectDir).at(-1) ?? new Version(projectDir, 'v1');
  if (VERSION_NAME.test(at)) return new Version(projectDir, at);
  const message = `${JSON.stringify(at)} is not the name of a version.`;
  const remedy = 'Write it like v1 or v12.';
  throw new StdgenError([diagnostic('usage/invalid', undefined, message, remedy)], 2);
}

export function nextVersion(projectDir: string): Version {
  const newest = pickVersion(projectDir);
  // A folder with only hand-written specs in it is the version that is about to be cut.
  if (!newest.isBuilt && !newest.has('gen')) return newest;
  return new Version(projectDir, `v${newest.number + 1}`);
}

/** The version that a new one takes its migrations and the user's files from. */
export function predecessorOf({ projectDir, number }: Version): Version | undefined {
  return listVersions(projectDir).findLast((other) => other.number < number && other.isBuilt);
}

export function isNewest({ projectDir, number }: Version): boolean {
  return listVersions(projectDir).every((other) => other.number <= number);
}

export function notBuilt({ projectDir, id, name }: Version, exitCode: 1 | 2): StdgenError {
  const built = listVersions(projectDir).filter(({ isBuilt }) => isBuilt);
  const ids = built.map((each) => each.id).join(', ');
  const command = `stdgen build${id === pickVersion(projectDir).id ? '' : ` --at ${id}`}`;
  const message = `${id} has not been generated: there is no ${name}/${MANIFEST}.`;
  const remedy = ids ? `Pick ${ids}, or run "${command}".` : `Run "${command}". ${FOR_APPS}`;
  return new StdgenError(
    [diagnostic('workspace/no-version', undefined, message, remedy)],
    exitCode,
  );
}

/** With `all`, every version; else the one that `at` names. Each must at least have its specs. */
export function selectVersions(
  projectDir: string,
  { all, at }: { all?: boolean; at?: string },
  exitCode: 1 | 2,
): Version[] {
  const listed = all ? listVersions(projectDir) : [];
  const selected = listed.length > 0 ? listed : [pickVersion(projectDir, at)];
  const absent = selected.find((version) => !version.isBuilt && !version.has(SNAPSHOT_DIR));
  if (absent) throw notBuilt(absent, exitCode);
  return selected;
}

export function builtVersion(projectDir: string, at?: string): Version {
  const version = pickVersion(projectDir, at);
  if (!version.isBuilt) throw notBuilt(version, 2);
  return version;
}
