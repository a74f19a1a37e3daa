import fs from 'node:fs';
import path from 'node:path';
import type { Files } from '../files.js';
import { relativePath } from '../paths.js';

/** Where specs are read from. Paths are relative to the project folder, with forward slashes. */
export interface SpecSource {
  folder: string;
  /** The file names in `folder`. */
  names(): string[];
  /** In bytes, if there is such a file. */
  sizeOf(file: string): number | undefined;
  read(file: string): Uint8Array | string;
  /** The same for every path to one file through linked folders. A linked file keeps its name. */
  realPath(file: string): string;
  /** What a file or folder is once every link is followed, its own too. */
  target(file: string): string;
  /** The `node_modules` folders visible from `file`, nearest first. */
  packageFolders(file: string): string[];
}

export function diskSource(projectDir: string, specsDir: string): SpecSource {
  const absolute = (file: string): string => path.resolve(projectDir, file);
  const relative = (file: string): string => relativePath(projectDir, file);
  const statOf = (file: string): fs.Stats | undefined =>
    fs.existsSync(absolute(file)) ? fs.statSync(absolute(file)) : undefined;
  return {
    folder: relative(absolute(specsDir)),
    names: () => (statOf(specsDir)?.isDirectory() ? fs.readdirSync(absolute(specsDir)).sort() : []),
    sizeOf(file) {
      const stats = statOf(file);
      return stats?.isFile() ? stats.size : undefined;
    },
    read(file) {
      // Reading a pipe or a device might never end.
      if (!statOf(file)?.isFile()) throw new Error('it is not a regular file');
      return fs.readFileSync(absolute(file));
    },
    realPath: (file) => path.join(targetOf(path.dirname(absolute(file))), path.basename(file)),
    target: (file) => targetOf(absolute(file)),
    packageFolders(file) {
      // Under pnpm a package's own dependencies are beside its real folder.
      const starts = [absolute(file), fs.realpathSync(absolute(file))];
      return starts.flatMap(ancestors).map((folder) => relative(path.join(folder, 'node_modules')));
    },
  };
}

/** `files` are named relative to `folder`, which only shows in diagnostics. */
export function memorySource(files: Files, folder: string): SpecSource {
  const byPath = new Map([...files].map(([name, text]) => [path.posix.join(folder, name), text]));
  return {
    folder,
    names: () => [...files.keys()].filter((name) => !name.includes('/')).sort(),
    sizeOf(file) {
      const text = byPath.get(file);
      return text === undefined ? undefined : Buffer.byteLength(text);
    },
    read(file) {
      const text = byPath.get(file);
      if (text === undefined) throw new Error('there is no such file');
      return text;
    },
    realPath: (file) => path.posix.join('/', file),
    target: (file) => path.posix.join('/', file),
    packageFolders: () => [],
  };
}

/** For a path that does not exist, the links before its missing part are followed. */
function targetOf(file: string): string {
  if (fs.existsSync(file)) return fs.realpathSync(file);
  const { dir, base } = path.parse(file);
  return dir === file ? file : path.join(targetOf(dir), base);
}

function ancestors(file: string): string[] {
  const parent = path.dirname(file);
  return parent === file ? [] : [parent, ...ancestors(parent)];
}
