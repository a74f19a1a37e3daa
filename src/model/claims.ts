import { quoted, type Reporter } from './reporter.js';

const APART = 'Rename or remove this one. A generated route can be left out with "routes".';

/** Detects name clashes within a kind. It ignores case, as SQLite and some file systems do. */
export class Claims {
  readonly #owners = new Map<string, { owner: string; where: Reporter }>();

  has(kind: string, name: string): boolean {
    return this.#owners.has(`${kind} ${name.toLowerCase()}`);
  }

  /** `kind` and `owner` are for the message, such as `type` and `the input of Crate`. */
  claim(kind: string, name: string, owner: string, where: Reporter): boolean {
    const key = `${kind} ${name.toLowerCase()}`;
    const earlier = this.#owners.get(key);
    if (!earlier) {
      this.#owners.set(key, { owner, where });
      return true;
    }
    const { file, line } = earlier.where.location;
    const isApart = file !== where.location.file;
    where.report(
      'name/clash',
      `The ${kind} ${quoted(name)} would stand for both ${owner} and ${earlier.owner}${isApart ? '' : ` (line ${line})`}.`,
      isApart ? APART : 'Rename one of the two.',
      isApart
        ? { message: `Here is ${earlier.owner}.`, location: earlier.where.location }
        : undefined,
    );
    return false;
  }
}
