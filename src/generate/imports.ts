import { isRecord } from '../json.js';
import { importPath } from '../paths.js';
import { Deferred } from '../standards/deferred.js';
import { Imported } from '../standards/standard.js';

/** Collects what a generated file imports. Paths are relative to the service's `src/`. */
export class Imports {
  readonly #namesByFile = new Map<string, Set<string>>();

  constructor(private readonly folder: string) {}

  /** Records every `Imported` in `value`, at any depth, and returns `value`. */
  add<Value>(value: Value): Value {
    if (value instanceof Imported) {
      const names = this.#namesByFile.get(value.file) ?? new Set<string>();
      const { name, exported, file } = value;
      this.#namesByFile.set(file, names.add(name === exported ? name : `${exported} as ${name}`));
    } else if (value instanceof Deferred) {
      this.add(new Imported('configOf', 'domain/config.ts'));
    } else if (Array.isArray(value) || isRecord(value)) {
      for (const member of Object.values(value)) this.add(member);
    }
    return value;
  }

  statements(): { names: string; from: string }[] {
    const statements = [...this.#namesByFile].map(([file, names]) => ({
      names: [...names].sort().join(', '),
      from: importPath(`src/${this.folder}`, `src/${file.replace(/\.ts$/, '.js')}`),
    }));
    return statements.sort((a, b) => (a.from < b.from ? -1 : 1));
  }
}
