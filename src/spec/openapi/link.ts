import type { Code } from '../../diagnostics/catalogue.js';
import { diagnostic, type Diagnostic, type Location } from '../../diagnostics/diagnostic.js';
import { suggest } from '../../diagnostics/suggest.js';
import { entryOf, isRecord, type Container, type Mapping } from '../../json.js';
import { positionOf, removeEntry, setEntry, type Position } from '../reader/positions.js';
import type { Grammar, Kind, Rule } from './grammar.js';
import type { NamedSchemas } from './named-schemas.js';
import type { References, Target } from './references.js';

/** A value of the document, identified by its parent and its key. */
interface Entry {
  parent: Container;
  key: string;
  position: Position;
}

/**
 * Validates a document against its grammar and resolves its references, in place. Afterwards a
 * schema's `$ref` points to a named schema, and every other `$ref` is inlined.
 */
export class Linker {
  readonly #seen = new Set<object>();
  /** Schemas are queued: recursing down a long chain of references would overflow the stack. */
  readonly #queue: Entry[] = [];

  constructor(
    private readonly grammar: Grammar,
    private readonly references: References,
    private readonly schemas: NamedSchemas,
    private readonly diagnostics: Diagnostic[],
  ) {}

  link(root: Mapping, position: Position): void {
    this.#nameFileSchemas(position);
    this.#object(root, 'root', position);
    for (const entry of this.#queue) this.#visit(entry, 'schema');
  }

  /** `Pet: { $ref: ./pet.yaml }` names the schema of that file. */
  #nameFileSchemas(position: Position): void {
    for (const [name, schema] of Object.entries(this.schemas.existing ?? {})) {
      if (!isRecord(schema) || Object.keys(schema).join() !== '$ref') continue;
      const target = this.references.follow(
        String(schema.$ref),
        at(entry(schema, '$ref', position)),
      );
      if ('file' in target && target.file !== this.references.rootFile) {
        this.schemas.add(target, name);
      }
    }
  }

  #visit(here: Entry, rule: Rule): void {
    const { parent, key, position } = here;
    const value = entryOf(parent, key);
    if (rule === 'unread') return;
    if (rule === 'text') {
      // YAML reads `version: 1` and `operationId: 404` as numbers.
      if (typeof value === 'number') setEntry(parent, key, String(value));
      else if (typeof value !== 'string') this.#expected(here, 'text');
    } else if (rule === 'flag') {
      if (typeof value !== 'boolean') this.#expected(here, 'true or false');
    } else if (typeof rule === 'string') {
      if (rule === 'schema' && typeof value === 'boolean') return;
      if (rule === 'schema' && key === 'items' && Array.isArray(value)) {
        return this.#visit(here, { list: rule });
      }
      if (!isRecord(value)) return this.#expected(here, 'a mapping');
      const resolved = rule === 'schema' ? value : this.#inlined(value, rule, position, []);
      if (resolved !== value) setEntry(parent, key, resolved);
      if (resolved) this.#object(resolved, rule, position);
    } else if ('choices' in rule) {
      if (rule.choices.includes(value as string)) return;
      const message = `${key} cannot be ${JSON.stringify(value)}.`;
      this.#report('openapi/invalid', at(here), message, suggest(String(value), rule.choices));
    } else if ('list' in rule) {
      if (!Array.isArray(value)) return this.#expected(here, 'a list');
      for (const index of Object.keys(value)) this.#visit(entry(value, index, position), rule.list);
    } else {
      if (!isRecord(value)) return this.#expected(here, 'a mapping');
      for (const name of Object.keys(value)) {
        if (rule.extensible && name.startsWith('x-')) removeEntry(value, name);
        else this.#visit(entry(value, name, position), rule.map);
      }
    }
  }

  #object(object: Mapping, kind: Kind, position: Position): void {
    if (this.#seen.has(object)) return;
    this.#seen.add(object);
    const { keys, required = [], closed } = this.grammar[kind];
    for (const key of Object.keys(object)) {
      const here = entry(object, key, position);
      const rule = Object.hasOwn(keys, key) ? keys[key] : undefined;
      // An empty `security:` must not fall back to the document's `security`.
      if (rule && object[key] === null && key !== 'security') removeEntry(object, key);
      else if (rule) this.#visit(here, rule);
      else if (closed && !key.startsWith('x-')) {
        const message = `"${key}" is not a key that OpenAPI has here, so it has no effect.`;
        this.#report('openapi/ignored', at(here, 'key'), message, suggest(key, Object.keys(keys)));
      }
    }
    for (const key of required.filter((each) => object[each] === undefined)) {
      const location = position.source.locate(position.value);
      this.#report('openapi/invalid', location, `This ${kind} has no ${key}.`, `Add ${key}.`);
    }
    if (kind === 'schema' && '$ref' in object) this.#name(entry(object, '$ref', position));
    if (kind === 'discriminator' && isRecord(object.mapping))
      this.#mapping(object.mapping, position);
  }

  /** A discriminator's mapping only chooses among schemas, so a broken entry is just a warning. */
  #mapping(mapping: Mapping, position: Position): void {
    for (const [tag, name] of Object.entries(mapping)) {
      if (typeof name !== 'string') continue;
      const here = entry(mapping, tag, position);
      const isName = entryOf(this.schemas.existing, name) !== undefined;
      const target = this.references.follow(
        isName ? this.schemas.referenceTo(name) : name,
        at(here),
        isName,
      );
      if ('file' in target) this.#name(here, target);
      else if (target.code === 'openapi/remote-reference') this.diagnostics.push(target);
      else {
        const message = 'This entry of the mapping leads to no schema, so it has no effect.';
        const remedy = suggest(name.replace(/.*\//, ''), Object.keys(this.schemas.existing ?? {}));
        this.#report('openapi/ignored', at(here), message, remedy);
        removeEntry(mapping, tag);
      }
    }
  }

  /** Rewrites a schema reference to point to a named schema. */
  #name(here: Entry, target = this.#follow(here)): void {
    if (!target) return;
    const { name, reference } = this.schemas.add(target);
    setEntry(here.parent, here.key, reference);
    this.#queue.push(entry(this.schemas.existing ?? {}, name, target.position));
  }

  /** Resolves `object` if it is a reference. `trail` lists the references followed so far. */
  #inlined(object: Mapping, kind: Kind, position: Position, trail: object[]): Mapping | undefined {
    if (!('$ref' in object)) return object;
    const here = entry(object, '$ref', position);
    const target = this.#follow(here);
    if (!target) return undefined;
    if (!isRecord(target.value) || trail.includes(object)) {
      const message = `${String(object.$ref)} does not lead to a ${kind}.`;
      this.#report('openapi/broken-reference', at(here), message, `Point it at a ${kind}.`);
      return undefined;
    }
    const found = this.#inlined(target.value, kind, target.position, [...trail, object]);
    const own = Object.keys(object).filter((key) => {
      if (key === '$ref' || key.startsWith('x-') || object[key] === found?.[key]) return false;
      if (kind === 'path' || key === 'description' || key === 'summary') return true;
      const message = `OpenAPI ignores "${key}" beside a $ref.`;
      const remedy = 'Move it to where the reference leads, or remove it.';
      this.#report('openapi/ignored', at(entry(object, key, position), 'key'), message, remedy);
      return false;
    });
    if (!found || own.length === 0) return found;
    const merged: Mapping = {};
    for (const key of Object.keys(found)) setEntry(merged, key, found[key], positionOf(found, key));
    for (const key of own) setEntry(merged, key, object[key], positionOf(object, key));
    return merged;
  }

  #follow(here: Entry): Target | undefined {
    const reference = entryOf(here.parent, here.key);
    if (typeof reference !== 'string') this.#expected(here, 'text');
    else {
      const target = this.references.follow(reference, at(here));
      if ('file' in target) return target;
      this.diagnostics.push(target);
    }
    return undefined;
  }

  #expected(here: Entry, what: string): void {
    const subject = Array.isArray(here.parent) ? 'This entry' : here.key;
    const remedy = here.key === '$ref' ? 'Put the reference in quotes.' : `Write ${what} here.`;
    this.#report('openapi/invalid', at(here), `${subject} must be ${what}.`, remedy);
  }

  #report(code: Code, location: Location, message: string, remedy: string): void {
    this.diagnostics.push(diagnostic(code, location, message, remedy));
  }
}

function entry(parent: Container, key: string, fallback: Position): Entry {
  return { parent, key, position: positionOf(parent, key) ?? fallback };
}

function at({ position }: Entry, part: 'key' | 'value' = 'value'): Location {
  return position.source.locate(position[part]);
}
