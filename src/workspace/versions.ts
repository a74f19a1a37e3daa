import fs from 'node:fs';
import { posix } from 'node:path';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { badUsage } from '../diagnostics/stop.js';
import { isInService, SERVICE_DIR } from '../files.js';
import { Folder } from './folder.js';
import { MANIFEST, readManifest } from './manifest.js';
import { ARTIFACTS_DIR, type Project } from './project.js';

/** In a version's folder: the specs that it was made from. */
export const SNAPSHOT_DIR = 'build';

const FOR_APPS = 'For a hand-written app, give --app to apply-standards or check.';
const VERSION_NAME = /^v[1-9]\d{0,8}$/;

/** A version's folder. Paths below `SERVICE_DIR` lead to its npm project, wherever that is. */
export class Version extends Folder {
  #serviceDir?: string;

  constructor(
    readonly project: Project,
    /** Such as `v1`. */
    readonly id: string,
  ) {
    super(project.projectDir, `${ARTIFACTS_DIR}/${id}`);
  }

  get number(): number {
    return Number(this.id.slice(1));
  }

  get isBuilt(): boolean {
    return this.has(MANIFEST);
  }

  /** The npm project's folder when stdgen.yaml has no `out`, or a later version exists. */
  get defaultDir(): string {
    return super.label(SERVICE_DIR);
  }

  /** Where the npm project belongs. A build moves it there. */
  get targetDir(): string {
    return (this.#isSuperseded() ? undefined : this.project.out) ?? this.defaultDir;
  }

  /** Where the npm project is now. */
  get serviceDir(): string {
    return (this.#serviceDir ??= this.#locate());
  }

  override label(file: string): string {
    return isInService(file) ? inServiceDir(this.serviceDir, file) : super.label(file);
  }

  #isSuperseded(): boolean {
    return listVersions(this.project).some((other) => other.number > this.number && other.isBuilt);
  }

  #locate(): string {
    if (this.#isSuperseded()) return this.defaultDir;
    const manifest = readManifest(this);
    if (!manifest) {
      // A new version is planned apart from its predecessor, which may still occupy the target.
      const earlier = predecessorOf(this);
      return earlier && earlier.serviceDir !== earlier.defaultDir
        ? this.defaultDir
        : this.targetDir;
    }
    const recorded = manifest.out ?? this.defaultDir;
    // The user may have moved the folder already.
    const hasService = (folder: string): boolean => this.project.has(`${folder}/src/main.ts`);
    return [recorded, this.targetDir].find(hasService) ?? recorded;
  }
}

/** The path, from the project folder, of a file below `SERVICE_DIR` if that were in `folder`. */
export function inServiceDir(folder: string, file: string): string {
  return posix.join(folder, file.slice(SERVICE_DIR.length + 1));
}

/** Oldest first. */
export function listVersions(project: Project): Version[] {
  const names = project.artifacts.has() ? fs.readdirSync(project.artifacts.absolute()) : [];
  return names
    .filter((name) => VERSION_NAME.test(name))
    .map((name) => new Version(project, name))
    .sort((one, other) => one.number - other.number);
}

/** The version that `at` names, or else the newest, or v1. It need not exist. */
export function pickVersion(project: Project, at?: string): Version {
  if (at === undefined) return listVersions(project).at(-1) ?? new Version(project, 'v1');
  if (VERSION_NAME.test(at)) return new Version(project, at);
  throw badUsage(`${JSON.stringify(at)} is not the name of a version.`, 'Write it like v1 or v12.');
}

export function nextVersion(project: Project): Version {
  const newest = pickVersion(project);
  // A folder that holds only hand-written specs is itself the next version.
  if (!newest.isBuilt && !newest.has('gen')) return newest;
  return new Version(project, `v${newest.number + 1}`);
}

/** The version from which a new one takes its migrations and the user's files. */
export function predecessorOf({ project, number }: Version): Version | undefined {
  return listVersions(project).findLast((other) => other.number < number && other.isBuilt);
}

export function isNewest({ project, number }: Version): boolean {
  return listVersions(project).every((other) => other.number <= number);
}

export function notBuilt({ project, id, name }: Version, exitCode: 1 | 2): StdgenError {
  const built = listVersions(project).filter(({ isBuilt }) => isBuilt);
  const ids = built.map((each) => each.id).join(', ');
  const command = `stdgen build${id === pickVersion(project).id ? '' : ` --at ${id}`}`;
  const message = `${id} has not been generated: there is no ${name}/${MANIFEST}.`;
  const remedy = ids ? `Pick ${ids}, or run "${command}".` : `Run "${command}". ${FOR_APPS}`;
  return new StdgenError(
    [diagnostic('workspace/no-version', undefined, message, remedy)],
    exitCode,
  );
}

/** With `all`, every version; otherwise the one that `at` names. Each must at least have specs. */
export function selectVersions(
  project: Project,
  { all, at }: { all?: boolean; at?: string },
  exitCode: 1 | 2,
): Version[] {
  const listed = all ? listVersions(project) : [];
  const selected = listed.length > 0 ? listed : [pickVersion(project, at)];
  const absent = selected.find((version) => !version.isBuilt && !version.has(SNAPSHOT_DIR));
  if (absent) throw notBuilt(absent, exitCode);
  return selected;
}

export function builtVersion(project: Project, at?: string): Version {
  const version = pickVersion(project, at);
  if (!version.isBuilt) throw notBuilt(version, 2);
  return version;
}
