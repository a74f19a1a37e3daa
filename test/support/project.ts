import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { Project as ProjectFolder } from '../../src/workspace/project.js';
import { Version } from '../../src/workspace/versions.js';

export const REPO = path.resolve(import.meta.dirname, '../..');

/** Inside the repository, so that generated services find their packages in its `node_modules`. */
export const SCRATCH = path.join(REPO, '.scratch');

export function scratchFolder(): string {
  const parent = process.env.STDGEN_TEST_SCRATCH ?? SCRATCH;
  fs.mkdirSync(parent, { recursive: true });
  return fs.mkdtempSync(path.join(parent, 'case-'));
}

/** A project folder for one test. */
export class Project {
  readonly dir = scratchFolder();

  constructor(files: Record<string, string | Buffer> = {}) {
    for (const [file, content] of Object.entries(files)) this.write(file, content);
  }

  path(file: string): string {
    return path.join(this.dir, file);
  }

  service(version = 'v1'): string {
    return this.path(`artifacts/${version}/gen/typescript`);
  }

  version(id = 'v1'): Version {
    return new Version(new ProjectFolder(this.dir), id);
  }

  write(file: string, content: string | Buffer): void {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), content);
  }

  read(file: string): string {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  has(file: string): boolean {
    return fs.existsSync(this.path(file));
  }

  /** Fails if `search` is not there, so that a test cannot pass by editing nothing. */
  replace(file: string, search: string | RegExp, replacement: string): void {
    const before = this.read(file);
    const after = before.replace(search, () => replacement);
    if (after === before) throw new Error(`${file} does not hold ${search}`);
    this.write(file, after);
  }

  /** Every file's bytes, by relative path. */
  contents(folder = '.'): Record<string, string> {
    const root = this.path(folder);
    const files = fs
      .readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => path.join(entry.parentPath, entry.name))
      .sort();
    return Object.fromEntries(
      files.map((file) => [path.relative(root, file), fs.readFileSync(file, 'latin1')]),
    );
  }

  /** Runs the built CLI. A process costs a second, so most tests call the exported functions. */
  async cli(...args: string[]) {
    const bin = path.join(REPO, 'bin/stdgen.js');
    return execa(process.execPath, [bin, ...args], { cwd: this.dir, reject: false, all: true });
  }
}
