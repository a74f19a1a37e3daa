import { posix } from 'node:path';
import semver from 'semver';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { listed } from '../diagnostics/listed.js';
import { SERVICE_DIR } from '../files.js';
import { isRecord } from '../json.js';
import { entryOf } from '../json.js';
import type { Change } from './change.js';
import type { Folder } from './folder.js';
import { parseJsonObject } from './manifest.js';
import { holderOf, readInherited, type VersionState } from './state.js';

/** An error in `check`, but only a warning after a write, since `npm install` comes next. */
type LockCode = 'check/lock-file' | 'workspace/lock-file';

/** npm prefers the first. */
const LOCK_FILES = ['npm-shrinkwrap.json', 'package-lock.json'];
const SECTIONS = ['dependencies', 'devDependencies'];

interface Lock {
  /** From the project folder. */
  file: string;
  /** The folders that the package resolves its imports from, nearest first, as the lock names them. */
  folders: string[];
  data: unknown;
}

/** For a generated service, as it will be after `changes`, which are by file. */
export function serviceLockFindings(
  code: LockCode,
  state: VersionState,
  changes?: ReadonlyMap<string, Change>,
): Diagnostic[] {
  const file = `${SERVICE_DIR}/package.json`;
  const text = changes?.get(file)?.after;
  // A new version inherits its predecessor's lock file.
  const folder = holderOf(state, file).label(SERVICE_DIR);
  return lockFindings(code, state.version.project, folder, text ?? readInherited(state, file));
}

/** Reports what would make `npm ci` fail for the package in `folder`, if it has an npm lock file. */
export function lockFindings(
  code: LockCode,
  root: Folder,
  folder: string,
  packageJson: Buffer | undefined,
): Diagnostic[] {
  const lock = lockOf(root, folder);
  if (!lock) return [];
  const wanted = parseJsonObject(packageJson ?? '');
  const lacking = SECTIONS.flatMap((section) => {
    const ranges = entryOf(wanted, section);
    return Object.entries(isRecord(ranges) ? ranges : {})
      .filter(([name, range]) => !satisfies(lock, section, name, String(range)))
      .map(([name, range]) => `${name}@${String(range)}`);
  });
  if (lacking.length === 0) return [];
  const message = `The lock file lacks ${listed(lacking)}, so "npm ci" fails.`;
  const remedy = 'Run "npm install" in its folder, and commit the lock file.';
  return [diagnostic(code, root.start(lock.file), message, remedy)];
}

/** Finds the package's lock file, or that of an enclosing npm workspace, even above the project. */
function lockOf(root: Folder, folder: string): Lock | undefined {
  const names = root.absolute(folder).split(/[\\/]/);
  for (let up = 0; up < names.length; up++) {
    const above = posix.join(folder, '../'.repeat(up));
    const file = LOCK_FILES.map((name) => posix.join(above, name)).find((each) => root.has(each));
    const data = file && parseJsonObject(root.read(file) ?? '');
    if (!file || !data) continue;
    const steps = names.slice(names.length - up);
    // An outer lock file that does not list the package belongs to another project.
    if (up > 0 && !entryOf(data.packages, steps.join('/'))) continue;
    const folders = steps.map((_, index) => steps.slice(0, up - index).join('/'));
    return { file, folders: [...folders, ''], data };
  }
  return undefined;
}

function satisfies({ data, folders }: Lock, section: string, name: string, range: string): boolean {
  const packages = entryOf(data, 'packages');
  // Version 1 of the format has only `dependencies`.
  const locked = packages
    ? folders
        .map((folder) => entryOf(packages, posix.join(folder, 'node_modules', name)))
        .find(Boolean)
    : entryOf(entryOf(data, 'dependencies'), name);
  if (!locked) return false;
  // An override may have chosen a version outside the range that npm recorded.
  if ([folders[0] ?? '', section, name].reduce(entryOf, packages) === range) return true;
  // A link, a tag, an alias or a URL has no version to compare.
  const version = semver.valid(String(entryOf(locked, 'version')));
  return !version || !semver.validRange(range) || semver.satisfies(version, range);
}
