import path from 'node:path';
import { trainCase } from 'change-case';
import { badUsage } from '../diagnostics/stop.js';
import { withPrefix } from '../files.js';
import { renderAll } from '../generate/templates.js';
import { identifier, snakeName } from '../model/names.js';
import { relativePath } from '../paths.js';
import { isTakenId, RESERVED_VALUES } from '../spec/own/clashes.js';
import { ID_PATTERN } from '../spec/schemas/standard.js';
import { writeStarter } from './init.js';
import type { WriteOptions } from './options.js';
import { inProject } from './project.js';
import type { WriteResult } from './result.js';

const FILES = ['standard.yaml', 'middleware.ts', 'middleware.test.mjs'];
/** The other names in the starter's middleware.ts. */
const TAKEN = ['createMiddleware', 'given', 'header', 'next', 'req'];

export interface InitStandardOptions extends WriteOptions {
  /** The standard's folder, inside the project folder. Its name gives the id. */
  standard: string;
}

export interface InitStandardResult extends WriteResult {
  id: string;
  /** Relative to the project folder. */
  folder: string;
}

/** Writes a working standard of the organisation's own, with a test. */
export function initStandard(options: InitStandardOptions): Promise<InitStandardResult> {
  return inProject(options, async (project) => {
    const absolute = path.resolve(project.projectDir, options.standard);
    const folder = relativePath(project.projectDir, absolute) || '.';
    if (folder.split('/')[0] === '..' || path.isAbsolute(folder)) {
      throw badUsage(
        `${options.standard} is outside the project folder.`,
        'Name that one with -C.',
      );
    }
    const id = snakeName(path.basename(absolute));
    if (!new RegExp(ID_PATTERN).test(id) || isTakenId(id)) {
      const cause = isTakenId(id)
        ? 'stdgen uses it'
        : 'an id has at most 40 characters, the first a letter';
      const message = `The folder's name would give the id ${JSON.stringify(id)}, but ${cause}.`;
      throw badUsage(message, 'Choose another name.');
    }
    const name = identifier(id);
    const value = [...RESERVED_VALUES, ...TAKEN, 'fetch'].includes(name) ? `${name}Value` : name;
    const view = { id, value, header: `X-${trainCase(id)}` };
    const views = Object.fromEntries(FILES.map((file) => [file, view]));
    const files = renderAll(views, '../starter/standard/');
    const placed = folder === '.' ? files : withPrefix(folder, files);
    const remedy = 'Name another folder, or add --force, which first saves a copy.';
    const conflict = { message: 'There is already a file here.', remedy };
    return { ...(await writeStarter(project, placed, conflict, options)), id, folder };
  });
}
