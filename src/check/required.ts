import path from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { readExtended, specAt } from '../spec/extends.js';
import { diskSource, type SpecSource } from '../spec/source.js';
import { findSpecFiles } from '../spec/spec-files.js';
import { SPECS_DIR, type Project } from '../workspace/project.js';

const KIND = 'transformations';

/** Passes only if `specs/` is shown to extend `name`, and so everything that `name` extends. */
export function requiredFindings(project: Project, name: string): Diagnostic[] {
  const source = diskSource(project.projectDir, SPECS_DIR);
  const file = findSpecFiles(source).files.transformations;
  const { layer, diagnostics = [] } = file ? readExtended(source, file, KIND) : {};
  const fail = (cause: string, remedy: string): Diagnostic[] => {
    const location = layer?.document.locate(['extends']) ?? diagnostics[0]?.location;
    const message = `The project must extend "${name}", ${cause}.`;
    return [diagnostic('check/not-extended', location, message, remedy)];
  };
  if (!file) return fail(`and has no ${SPECS_DIR}/${KIND}.yaml`, 'Restore that file.');
  if (!layer)
    return fail('and its specs cannot be read', 'Fix the error that "stdgen build" shows.');

  const bases = layer.bases.map((base) => base.file);
  const candidates = specsNamed(name, source, [file, ...bases]);
  if (candidates.length === 0) {
    const remedy = 'Install the package, or give a path from the project folder.';
    return fail(`which is neither a file nor a folder or package with a ${KIND}.yaml`, remedy);
  }
  const extended = new Set(bases.map((base) => source.realPath(base)));
  const isExtended = (candidate: string): boolean => {
    const required = readExtended(source, candidate, KIND).layer;
    const layers = required && [required, ...required.bases];
    return layers?.every((each) => extended.has(source.realPath(each.file))) ?? false;
  };
  return candidates.some(isExtended) ? [] : fail('and does not', 'Add it to "extends", and build.');
}

/** A package wins over a folder of its name. Any of `specs` may be the one that depends on it. */
function specsNamed(name: string, source: SpecSource, specs: string[]): string[] {
  const target = name.replaceAll('\\', '/');
  const found = (roots: string[]): string[] =>
    [...new Set(roots)].flatMap((root) => specAt(source, root, KIND) ?? []);
  const isPath = target.startsWith('.') || path.isAbsolute(target);
  const folders = isPath ? [] : specs.flatMap((spec) => source.packageFolders(spec));
  const installed = found(folders.map((folder) => path.posix.join(folder, target)));
  return installed.length > 0 ? installed : found([target]);
}
