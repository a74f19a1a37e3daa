import path from 'node:path';
import { diagnostic, type Diagnostic, type Location } from '../../diagnostics/diagnostic.js';
import type { SourceText } from '../../diagnostics/source-text.js';
import { readText } from '../reader/index.js';
import type { SpecSource } from '../source.js';

/** A folder of an organisation's code. Nothing outside it is read, also not through a link. */
export class CodeFolder {
  constructor(
    private readonly source: SpecSource,
    /** Relative to the project folder. */
    readonly folder: string,
    /** Where a spec names it. */
    private readonly namedAt: Location,
    private readonly diagnostics: Diagnostic[],
  ) {}

  /** The file's path, if it may be read. Otherwise it reports the reason at `from`. */
  find(name: string, from = this.namedAt): string | undefined {
    const file = path.posix.join(this.folder, name);
    if (!isInside(this.source, this.folder, file)) {
      const message = `${file} is a link that leads out of ${this.folder}.`;
      const remedy = 'Put the file itself there.';
      this.diagnostics.push(diagnostic('standard/outside', from, message, remedy));
    } else if (this.source.sizeOf(file) === undefined) {
      const remedy = 'Paths start at the file that names them. A package must publish the file.';
      this.diagnostics.push(diagnostic('spec/missing-file', from, `There is no ${file}.`, remedy));
    } else return file;
    return undefined;
  }

  readonly open = (name: string, from?: Location): SourceText | undefined => {
    const file = this.find(name, from);
    const read = file === undefined ? undefined : readText(this.source, file);
    if (!read || 'text' in read) return read;
    this.diagnostics.push(read);
    return undefined;
  };
}

/**
 * Resolves a path that the spec at `location` names. The project's own spec may name any, and an
 * inherited one only what is in its package.
 */
export function pathFrom(
  source: SpecSource,
  name: string,
  location: Location,
  diagnostics: Diagnostic[],
): string | undefined {
  const from = path.posix.dirname(location.file);
  const target = path.posix.join(from, name.replaceAll('\\', '/'));
  const root = from === (source.folder || '.') ? undefined : rootOf(source, from);
  if (!path.win32.isAbsolute(name) && (!root || isInside(source, root, target))) return target;
  const message = `${JSON.stringify(name)} is outside ${root ?? 'the project'}.`;
  const remedy = 'Give a relative path. A shared spec can name only files of its own package.';
  diagnostics.push(diagnostic('standard/outside', location, message, remedy));
  return undefined;
}

/** The nearest folder with a package.json. Without one, `folder`, or the one around `specs/`. */
function rootOf(source: SpecSource, folder: string): string {
  for (let each = folder; ; each = `${each}/..`) {
    const real = source.target(each);
    if (source.sizeOf(path.posix.join(each, 'package.json')) !== undefined) {
      return path.posix.normalize(each);
    }
    if (real === source.target(`${each}/..`)) break;
  }
  return path.posix.basename(folder) === 'specs' ? path.posix.dirname(folder) : folder;
}

export function isInside(source: SpecSource, folder: string, file: string): boolean {
  const relative = path.relative(source.target(folder), source.target(file));
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}
