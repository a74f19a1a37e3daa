import fs from 'node:fs';
import path from 'node:path';
import { diagnostic, StdgenError, type Location } from '../diagnostics/diagnostic.js';

/** A folder of the project. Paths below it are relative and use forward slashes. */
export class Folder {
  /** `name` is the path from the project folder; empty for the project folder itself. */
  constructor(
    readonly projectDir: string,
    readonly name = '',
  ) {}

  child(name: string): Folder {
    return new Folder(this.projectDir, this.label(name));
  }

  /** The path from the project folder, which is how users see it. */
  label(file: string): string {
    return this.name ? `${this.name}/${file}` : file;
  }

  start(file: string): Location {
    return { file: this.label(file), line: 1, column: 1 };
  }

  absolute(file = ''): string {
    return path.join(this.projectDir, this.label(file));
  }

  has(file = ''): boolean {
    return fs.existsSync(this.absolute(file));
  }

  /** Undefined if there is no such file. */
  read(file: string): Buffer | undefined {
    return this.#isFile(file) ? fs.readFileSync(this.absolute(file)) : undefined;
  }

  /** Every file below `folder`, sorted. Links are followed, each folder once. */
  list(folder: string, skip: (file: string) => boolean = () => false): string[] {
    const seen = new Set<string>();
    const walk = (current: string): string[] => {
      if (!this.has(current)) return [];
      const stats = fs.statSync(this.absolute(current));
      if (!stats.isDirectory()) return stats.isFile() ? [current] : [];
      const real = fs.realpathSync(this.absolute(current));
      if (seen.has(real)) return [];
      seen.add(real);
      return fs.readdirSync(real, { withFileTypes: true }).flatMap((entry) => {
        const file = current ? `${current}/${entry.name}` : entry.name;
        if (skip(file)) return [];
        return entry.isFile() ? [file] : walk(file);
      });
    };
    return walk(folder).sort();
  }

  /**
   * Rejects paths that leave the project folder, by their spelling or through a link. They are
   * relative to the project folder. Only this folder itself may be a link.
   */
  assertWritable(files: Iterable<string>): void {
    const project = new Folder(this.projectDir);
    const checked = new Set([this.name]);
    const problems = [];
    for (const file of files) {
      if (!isPlainPath(file)) {
        const message = `The path ${JSON.stringify(file)} leads outside its folder.`;
        const remedy = 'Use names without slashes or dots in the specs.';
        problems.push(diagnostic('workspace/unsafe-path', undefined, message, remedy));
        continue;
      }
      for (const step of stepsTo(file).filter((each) => !checked.has(each))) {
        checked.add(step);
        const stats = project.#lstat(step);
        if (stats?.isSymbolicLink()) {
          const message = 'This is a symbolic link, and stdgen does not write through links.';
          const remedy = 'Put the real file or folder in its place.';
          problems.push(diagnostic('workspace/unsafe-path', project.start(step), message, remedy));
        } else if (stats && !(step === file ? stats.isFile() : stats.isDirectory())) {
          const message = `A ${step === file ? 'file' : 'folder'} has to be written here.`;
          const remedy = 'Move away what is there.';
          problems.push(diagnostic('workspace/in-the-way', project.start(step), message, remedy));
        }
      }
    }
    if (problems.length > 0) throw new StdgenError(problems, 1);
  }

  #isFile(file: string): boolean {
    return this.has(file) && fs.statSync(this.absolute(file)).isFile();
  }

  #lstat(file: string): fs.Stats | undefined {
    try {
      return fs.lstatSync(this.absolute(file), { throwIfNoEntry: false });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
      throw error;
    }
  }
}

export function isPlainPath(file: string): boolean {
  const escapes = process.platform === 'win32' ? /[\\:\0]/ : /\0/;
  return !escapes.test(file) && file.split('/').every((step) => !/^\.{0,2}$/.test(step));
}

/** For `a/b/c`, returns `a`, `a/b` and `a/b/c`. */
export function stepsTo(file: string): string[] {
  return file.split('/').map((_, index, steps) => steps.slice(0, index + 1).join('/'));
}

/** Returns false if the folder is not empty or does not exist. */
export function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}
