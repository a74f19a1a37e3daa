import { posix } from 'node:path';
import type { Files } from '../files.js';

const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*(["'`])([^"'`\n]+)\1/g;
const ALIAS = /^(?:[@~#$]\/?|src\/)(.+)/;

/** Which script imports which, found by text search. In doubt, it assumes an import. */
export class ImportGraph {
  readonly #imports = new Map<string, string[]>();
  /** Scripts by every ending of their path, without extension or `/index`. */
  readonly #byEnding = new Map<string, string[]>();

  constructor(private readonly scripts: Files) {
    for (const file of scripts.keys()) {
      const steps = `./${moduleName(file)}`.split('/');
      for (const index of steps.keys()) {
        const ending = steps.slice(index).join('/');
        const files = this.#byEnding.get(ending);
        if (files) files.push(file);
        else this.#byEnding.set(ending, [file]);
      }
    }
  }

  importsOf(file: string): string[] {
    let imports = this.#imports.get(file);
    if (!imports) {
      const matches = [...(this.scripts.get(file) ?? '').matchAll(SPECIFIER)];
      imports = matches.flatMap(([, , specifier = '']) => this.resolve(file, specifier));
      this.#imports.set(file, imports);
    }
    return imports;
  }

  /** The given files and all that they import, directly or not. */
  reachedFrom(files: Iterable<string>): Set<string> {
    const reached = new Set(files);
    for (const file of reached) for (const other of this.importsOf(file)) reached.add(other);
    return reached;
  }

  /** The scripts that `file` may mean by `specifier`. */
  resolve(file: string, specifier: string): string[] {
    const ending = specifier.startsWith('.')
      ? `./${moduleName(posix.join(file, '..', specifier))}`
      : moduleName(ALIAS.exec(specifier)?.[1] ?? '');
    return this.#byEnding.get(ending) ?? [];
  }
}

function moduleName(path: string): string {
  const name = path.replace(/\.[cm]?[jt]sx?$|\/$/, '').replace(/(^|\/)index$/, '');
  return name === '' && path !== '' ? '.' : name;
}
