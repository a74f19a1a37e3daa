import fs from 'node:fs';
import path from 'node:path';
import { findAppFiles } from '../app/discover.js';
import { AppProject } from '../app/project.js';
import { REPORT_FILE } from '../app/walk.js';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { listed } from '../diagnostics/listed.js';
import { badUsage } from '../diagnostics/stop.js';
import { PROJECT_FILE } from '../spec/project-file.js';
import { fileNamesOf, type SpecKind } from '../spec/spec-files.js';
import { ARTIFACTS_DIR, Project, SPECS_DIR } from '../workspace/project.js';
import { listVersions, SNAPSHOT_DIR } from '../workspace/versions.js';
import { failureOf } from './failure.js';
import type { ProjectKind } from './types.js';

export interface FoundProject {
  /** Absolute, with no links in it. */
  dir: string;
  /** Null for a folder that cannot be read, which may or may not hold a project. */
  kind: ProjectKind | null;
  /** Why it cannot be read. */
  failure?: StdgenError;
}

const NEVER_ENTERED = /^(\.|node_modules$)/;

/** Every project in or below the folders, once each and sorted. Throws if there is none. */
export function projectsBelow(cwd: string, folders: readonly string[]): FoundProject[] {
  const found = folders.flatMap((folder) => {
    const dir = path.resolve(cwd, folder);
    if (!fs.existsSync(dir) || !fs.statSync(dir).isDirectory()) {
      throw badUsage(`There is no folder ${dir}.`, 'Name a folder that has projects below it.');
    }
    return search(fs.realpathSync(dir));
  });
  if (found.length === 0) {
    const names = folders.map((folder) => path.resolve(cwd, folder));
    const message = `There is no project in or below ${listed(names)}.`;
    const remedy = `A project has ${SPECS_DIR}/transformations.yaml, and an API spec or an app.`;
    throw new StdgenError([diagnostic('status/no-projects', undefined, message, remedy)], 2);
  }
  const unique = new Map(found.map((project) => [project.dir, project]));
  return [...unique.values()].sort((one, other) => (one.dir < other.dir ? -1 : 1));
}

/** Links are not followed, so the search cannot loop or leave the folder. */
function search(dir: string): FoundProject[] {
  let below: FoundProject[] = [];
  try {
    if (path.basename(dir) === ARTIFACTS_DIR && isBuilt(new Project(path.dirname(dir)))) return [];
    below = fs
      .readdirSync(dir, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !NEVER_ENTERED.test(entry.name))
      .flatMap(({ name }) => search(path.join(dir, name)));
    const kind = kindOf(new Project(dir), below);
    return kind ? [{ dir, kind }, ...below] : below;
  } catch (error) {
    return [{ dir, kind: null, failure: failureOf(error) }, ...below];
  }
}

function kindOf(folder: Project, below: FoundProject[]): ProjectKind | undefined {
  const hasSpec = (kind: SpecKind): boolean =>
    fileNamesOf(kind).some((name) => folder.has(`${SPECS_DIR}/${name}`));
  if (isBuilt(folder)) return 'generated';
  if (folder.has(REPORT_FILE)) return 'hand-written';
  if (folder.has(PROJECT_FILE)) return 'generated';
  if (!hasSpec('transformations')) return undefined;
  if (hasSpec('api') || hasSpec('openapi')) return 'generated';
  // Otherwise these are shared specs, which only others extend.
  return hasApp(folder, below) ? 'hand-written' : undefined;
}

/** Other tools have a folder of the same name, so a version needs specs or generated code. */
function isBuilt(folder: Project): boolean {
  if (!folder.has(`${ARTIFACTS_DIR}/`)) return false;
  const signs = [`${SNAPSHOT_DIR}/transformations.yaml`, `gen/${REPORT_FILE}`];
  return listVersions(folder).some((version) => signs.some((file) => version.has(file)));
}

/** The root of a repository may hold shared specs; the apps of its packages are not its own. */
function hasApp(folder: Project, below: FoundProject[]): boolean {
  const project = new AppProject(folder);
  const isOwn = (file: string): boolean =>
    project.packageOf(file) === '.' &&
    !below.some(({ dir }) => folder.absolute(file).startsWith(dir + path.sep));
  return [...findAppFiles(project).keys()].some((file) => below.length === 0 || isOwn(file));
}
