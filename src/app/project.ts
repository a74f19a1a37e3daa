import { posix } from 'node:path';
import type { Files } from '../files.js';
import { isScript } from '../inject/target.js';
import type { Change } from '../workspace/change.js';
import type { Folder } from '../workspace/folder.js';
import { parseJsonObject } from '../workspace/manifest.js';
import { isGenerated } from '../workspace/mark.js';
import { decode, type Decoded } from './encoding.js';
import { listProject } from './walk.js';

const BUILD_FOLDER = /^(dist|build|out|coverage|vendor)\//;
const COMPILED = /^\/\/# sourceMappingURL=|^Object\.defineProperty\(exports, "__esModule"/m;

/** The hand-written scripts in a project folder. */
export class AppProject {
  /** Every file that git does not ignore, script or not. */
  readonly paths: ReadonlySet<string>;
  readonly scripts: Files = new Map();
  readonly #read = new Map<string, Decoded & { content: Buffer }>();

  constructor(readonly root: Folder) {
    this.paths = new Set(listProject(root.absolute()));
    const outDirs = [...this.paths].flatMap((file) => this.#outDirOf(file) ?? []);
    for (const file of this.paths) {
      if (/jsx?$/.test(file) && outDirs.some((folder) => file.startsWith(folder))) continue;
      const content = isScript(file) && !this.#isBuildOutput(file) && root.read(file);
      if (!content) continue;
      const decoded = decode(content);
      if (isGenerated(decoded.text) || COMPILED.test(decoded.text)) continue;
      this.#read.set(file, { ...decoded, content });
      this.scripts.set(file, decoded.text);
    }
  }

  /** The folder of the nearest package.json that describes a package, or else the project's. */
  packageOf(file: string): string {
    let folder = posix.dirname(file);
    while (folder !== '.' && !this.#isPackage(folder)) folder = posix.dirname(folder);
    return folder;
  }

  /** The nearest file of that name in the folders around `file`. */
  nearest(name: string, file: string): string | undefined {
    for (let folder = posix.dirname(file); ; folder = posix.dirname(folder)) {
      if (this.root.has(posix.join(folder, name))) return posix.join(folder, name);
      if (folder === '.') return undefined;
    }
  }

  readJson(file: string | undefined): Record<string, unknown> {
    return parseJsonObject((file && this.root.read(file)) ?? '') ?? {};
  }

  /** The changes that turn the scripts into `files`, each in its own encoding. */
  changesTo(files: Files): Change[] {
    return [...files].flatMap(([path, text]) => {
      const read = this.#read.get(path);
      if (!read || read.text === text) return [];
      return [{ path, before: read.content, after: read.encode(text) }];
    });
  }

  #isPackage(folder: string): boolean {
    const file = `${folder}/package.json`;
    // One that only sets `type` is part of the package around it.
    return this.paths.has(file) && Object.keys(this.readJson(file)).some((key) => key !== 'type');
  }

  /** The `outDir` of a tsconfig.json. The file may have comments, so it is searched, not parsed. */
  #outDirOf(file: string): string | undefined {
    if (!/(^|\/)tsconfig[\w.]*\.json$/.test(file)) return undefined;
    const text = this.root.read(file)?.toString() ?? '';
    const [, outDir] = /(?:^|[{,])\s*"outDir"\s*:\s*"([^"]+)"/m.exec(text) ?? [];
    return outDir && posix.join(file, '..', outDir, '/');
  }

  #isBuildOutput(file: string): boolean {
    const source = file.replace(/js(x?)$/, 'ts$1');
    return (
      /[.-](min|bundle)\.[cm]?js$/.test(file) ||
      (source !== file && this.paths.has(source)) ||
      /(^|\/)dist\//.test(file) ||
      BUILD_FOLDER.test(posix.relative(this.packageOf(file), file))
    );
  }
}
