import path from 'node:path';
import { entryOf, isRecord, type Mapping } from '../../json.js';
import { setEntry } from '../reader/positions.js';
import { pointerTo, type Target } from './references.js';

const STRUCTURAL = /^(\d+|schema|items|properties|allOf|anyOf|oneOf|content|index|.*\/.*)$/;

/** The document's named schemas. Any other schema that a `$ref` points to is added to them. */
export class NamedSchemas {
  readonly #names = new Map<string, string>();

  constructor(
    private readonly root: Mapping,
    private readonly rootFile: string,
    private readonly schemasPath: readonly string[],
  ) {}

  get existing(): Mapping | undefined {
    const found = this.schemasPath.reduce<unknown>(entryOf, this.root);
    return isRecord(found) ? found : undefined;
  }

  /**
   * Adds the target unless it is there already. Without `name`, one is derived from its location.
   */
  add(target: Target, name?: string): { name: string; reference: string } {
    const { file, steps, value, position } = target;
    const key = file + pointerTo(steps);
    const isListed = key === this.rootFile + pointerTo([...this.schemasPath, steps.at(-1) ?? '']);
    let listed = isListed ? steps.at(-1) : this.#names.get(key);
    if (listed === undefined) {
      const list = this.#list(target);
      listed = name ?? freeName(nameFor(target), list);
      this.#names.set(key, listed);
      setEntry(list, listed, value, position);
    }
    return { name: listed, reference: this.referenceTo(listed) };
  }

  referenceTo(name: string): string {
    return pointerTo([...this.schemasPath, name]);
  }

  #list({ position }: Target): Mapping {
    return this.schemasPath.reduce((parent, key) => {
      if (!isRecord(parent[key])) setEntry(parent, key, {}, position);
      return parent[key] as Mapping;
    }, this.root);
  }
}

function nameFor({ file, steps }: Target): string {
  const words = [path.posix.basename(path.posix.dirname(file)), path.posix.parse(file).name];
  return [...words, ...steps].findLast((word) => word !== '' && !STRUCTURAL.test(word)) ?? 'Schema';
}

function freeName(wanted: string, list: Mapping): string {
  let name = wanted;
  for (let count = 2; Object.hasOwn(list, name); count++) name = `${wanted}${count}`;
  return name;
}
