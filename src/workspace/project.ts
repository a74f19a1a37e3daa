import { posix } from 'node:path';
import { diagnostic, StdgenError, type Location } from '../diagnostics/diagnostic.js';
import { Folder, isPlainPath } from './folder.js';

export const SPECS_DIR = 'specs';
export const ARTIFACTS_DIR = 'artifacts';

const RESERVED = /^(specs|artifacts)(\/|$)|(^|\/)(\.stdgen|\.git|node_modules)(\/|$)/i;

/** The project folder, with the settings of its stdgen.yaml. */
export class Project extends Folder {
  constructor(
    projectDir: string,
    /** The folder for the newest version's npm project, if that is not below artifacts/. */
    readonly out?: string,
  ) {
    super(projectDir);
  }

  get artifacts(): Folder {
    return this.child(ARTIFACTS_DIR);
  }
}

/** Normalizes an `out` as the user wrote it. Throws if it is not a usable folder. */
export function outFolder(written: string, location?: Location): string {
  const folder = posix.normalize(written.replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
  if (written.trim() !== '' && isOutFolder(folder)) return folder;
  const message = RESERVED.test(folder)
    ? `out cannot be ${JSON.stringify(written)}, because that folder has another use.`
    : `out must be a relative path inside the project folder, and ${JSON.stringify(written)} is not.`;
  const remedy = 'Name a folder such as "service", or "." for the project folder itself.';
  throw new StdgenError([diagnostic('workspace/bad-out', location, message, remedy)], 2);
}

export function isOutFolder(folder: string): boolean {
  return (
    folder === '.' || (isPlainPath(folder) && !/^(\w:|~)/.test(folder) && !RESERVED.test(folder))
  );
}
