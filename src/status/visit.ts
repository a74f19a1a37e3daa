import fs from 'node:fs';
import path from 'node:path';
import { badUsage } from '../diagnostics/stop.js';
import { relativePath } from '../paths.js';
import { projectsBelow, type FoundProject } from './find.js';

interface VisitOptions {
  cwd?: string;
  dirs?: readonly string[];
  require?: string;
  onProgress?: (step: string) => void;
}

export interface Visit extends FoundProject {
  /** The project's folder as users see it. */
  path: string;
  /** `--require`, as this project would have to write it. */
  require?: string;
}

/** Yields each project in turn, and reports the progress. Their paths start at `origin`. */
export function* visitProjects(options: VisitOptions, origin: string): Generator<Visit> {
  const { cwd = '.', dirs = [], require, onProgress } = options;
  onProgress?.('Looking for projects');
  const projects = projectsBelow(cwd, dirs.length > 0 ? dirs : ['.']);
  const required = require === undefined ? undefined : requiredAt(cwd, require);
  for (const [index, project] of projects.entries()) {
    const label = pathFrom(origin, project.dir);
    onProgress?.(`${index + 1} of ${projects.length}: ${label}`);
    yield {
      ...project,
      path: label,
      require: required ? specFrom(project.dir, required) : require,
    };
  }
}

/** The absolute path of a spec. Undefined for a package, which each project looks up for itself. */
function requiredAt(cwd: string, spec: string): string | undefined {
  const file = path.resolve(cwd, spec);
  if (spec !== '' && fs.existsSync(file)) return fs.realpathSync(file);
  if (/^[@\w]/.test(spec) && !path.isAbsolute(spec)) return undefined;
  throw badUsage(`There is no spec at ${JSON.stringify(spec)}.`, 'Name a file, folder or package.');
}

function specFrom(projectDir: string, file: string): string {
  const relative = pathFrom(projectDir, file);
  return /^\.\.?(\/|$)/.test(relative) ? relative : `./${relative}`;
}

function pathFrom(folder: string, target: string): string {
  return relativePath(fs.realpathSync(folder), target) || '.';
}
