import fs from 'node:fs';
import path from 'node:path';
import { badUsage } from '../diagnostics/stop.js';
import type { ApiDiff } from '../diff/change.js';
import { apiDiff } from '../diff/index.js';
import type { Service } from '../model/service.js';
import { relativePath } from '../paths.js';
import { loadService } from '../pipeline/load.js';
import type { Project } from '../workspace/project.js';
import { selectVersions, SNAPSHOT_DIR } from '../workspace/versions.js';
import type { ProjectOptions } from './options.js';
import { inProject } from './project.js';

export interface DiffOptions extends ProjectOptions {
  /** A version such as `v1`, or a folder of specs. */
  from: string;
  to: string;
}

/** Compares the APIs that two sets of specs describe. Writes nothing. */
export function diff(options: DiffOptions): Promise<ApiDiff> {
  return inProject(options, async (project) => {
    const load = (name: string): Service => {
      options.onProgress?.(`Reading the specs of ${name}`);
      return loadService(project.projectDir, specsFolderOf(project, name)).service;
    };
    return apiDiff(options, load(options.from), load(options.to));
  });
}

function specsFolderOf(project: Project, name: string): string {
  const { projectDir } = project;
  const [version] = /^v\d+$/.test(name) ? selectVersions(project, { at: name }, 2) : [];
  if (version) return version.label(SNAPSHOT_DIR);
  const folder = path.resolve(projectDir, name);
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) {
    const message = `${JSON.stringify(name)} is neither a version nor a folder.`;
    throw badUsage(message, 'Name a version such as v1, or a folder of specs.');
  }
  return relativePath(projectDir, folder) || '.';
}
