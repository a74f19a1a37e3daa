import path from 'node:path';
import { entryOf, isRecord, type Mapping } from '../../json.js';
import { setEntry } from '../reader/positions.js';
import { pointerTo, type Target } from './references.js';

const STRUCTURAL = /^(\d+|schema|items|properties|allOf|anyOf|oneOf|content|index|.*\/.*)$/;

/** The document's list of schemas, which takes in each schema that is referred to elsewhere. */
export class NamedSchemas {
  readonly #names = new Map<string, string>();

  constructor(
    private readonly root: Mapping,
    private readonly rootFile: string,
    /** The keys that lead to the list. */
    private readonly home: readonly string[],
  ) {}

  /** Nothing if the document has no such list. */
  get existing(): Mapping | undefined {
    const found = this.home.reduce<unknown>(entryOf, this.root);
    return isRecord(found) ? found : undefined;
  }

  /** Lists the target if it is not listed yet, by default under a name of its own. */
  add(target: Target, name?: string): { name: string; reference: string } {
    const { file, steps, value, place } = target;
    const key = file + pointerTo(steps);
    const isListed = key === this.rootFile + pointerTo([...this.home, steps.at(-1) ?? '']);
    let listed = isListed ? steps.at(-1) : this.#names.get(key);
    if (listed === undefined) {
      const list = this.#list(target);
      listed = name ?? freeName(nameFor(target), list);
      this.#names.set(key, listed);
      setEntry(list, listed, value, place);
    }
    return { name: listed, reference: this.referenceTo(listed) };
  }

  referenceTo(name: string): string {
    return pointerTo([...this.home, name]);
  }

  #list({ place }: Target): Mapping {
    return this.home.reduce((parent, key) => {
      if (!isRecord(parent[key])) setEntry(parent, key, {}, place);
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
