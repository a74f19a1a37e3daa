import { loadService, type Loaded } from '../commands/load.js';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { isContainer } from '../spec/reader/places.js';
import type { SpecPath } from '../spec/types.js';
import { Folder } from '../workspace/folder.js';
import { isNewest, SPECS_DIR, type Version } from '../workspace/versions.js';

const KINDS = ['transformations', 'effects', 'api', 'openapi'] as const;

/** Compares `specs/` with what the newest version was made from. Comments do not count. */
export function specFindings(version: Version, built: Loaded): Diagnostic[] {
  const project = new Folder(version.projectDir);
  if (!isNewest(version) || !project.has(SPECS_DIR)) return built.diagnostics;
  const current = loadService(version.projectDir, SPECS_DIR);
  const remedy = 'Run "stdgen build", or "stdgen build --next" for a new version.';
  const changes = KINDS.flatMap((kind) => {
    const [was, is] = [built.specs[kind], current.specs[kind]];
    const path = changeBetween(was?.data, is?.data);
    if (!path) return [];
    const location = is?.locate(path, 'key') ?? project.start(`${SPECS_DIR}/${kind}.yaml`);
    const subject = path.length > 0 ? `${path.join('.')} in ${kind}.yaml` : `${kind}.yaml`;
    const message = `${subject} has changed since ${version.id} was built.`;
    return diagnostic('check/specs-changed', location, message, remedy);
  });
  return [...current.diagnostics, ...changes];
}

/** The path of the first difference. The order of keys counts, as it shows in the output. */
function changeBetween(was: unknown, is: unknown): SpecPath | undefined {
  if (!isContainer(was) || !isContainer(is)) return was === is ? undefined : [];
  if (Array.isArray(was) !== Array.isArray(is)) return [];
  const [before, after] = [Object.entries(was), Object.entries(is)];
  for (let index = 0; index < Math.max(before.length, after.length); index++) {
    const [oldKey, oldValue] = before[index] ?? [];
    const [key, value] = after[index] ?? [];
    if (oldKey !== undefined && !Object.hasOwn(is, oldKey)) return [oldKey];
    if (key === undefined) return [];
    const inner = key === oldKey ? changeBetween(oldValue, value) : [];
    if (inner) return [key, ...inner];
  }
  return undefined;
}
