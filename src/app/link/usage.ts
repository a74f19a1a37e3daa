import { PUBLIC_MEMBERS } from './layout.js';
import type { Binding, Declaration, Member, Module, Part } from './module.js';

/** The code that some exports need, directly or not. In doubt, it keeps a declaration. */
export class Usage {
  readonly #used = new Set<Part | Binding>();
  readonly #properties = new Set(PUBLIC_MEMBERS);
  /** The members of used classes that nothing has named so far, with their files. */
  readonly #waiting = new Map<Member, string>();

  constructor(private readonly modules: ReadonlyMap<string, Module>) {}

  has(part: Part | Binding): boolean {
    return this.#used.has(part);
  }

  addExport(file: string, name: string): void {
    const reexport = this.modules.get(file)?.reexports.get(name);
    if (reexport) this.#follow(reexport);
    else this.#addVariable(file, name);
  }

  #addVariable(file: string, name: string): void {
    const { imports, declarations = [] } = this.modules.get(file) ?? {};
    const binding = imports?.get(name);
    if (binding) this.#follow(binding);
    for (const declaration of declarations) {
      // A statement without a name is there for its effect.
      const { names } = declaration;
      if (names.includes(name) || names.length === 0) this.#add(file, declaration);
    }
  }

  #follow(binding: Binding): void {
    if (this.has(binding)) return;
    this.#used.add(binding);
    this.addExport(binding.from, binding.name);
  }

  #add(file: string, part: Part & Pick<Declaration, 'members'>): void {
    if (this.has(part)) return;
    this.#used.add(part);
    for (const name of part.properties) this.#properties.add(name);
    for (const member of part.members ?? []) this.#waiting.set(member, file);
    for (const name of part.variables) this.#addVariable(file, name);
    for (const [member, owner] of this.#waiting) {
      if (this.#properties.has(member.name) && this.#waiting.delete(member))
        this.#add(owner, member);
    }
  }
}
