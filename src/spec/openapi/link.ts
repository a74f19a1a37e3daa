import type { Code } from '../../diagnostics/catalogue.js';
import { diagnostic, type Diagnostic, type Location } from '../../diagnostics/diagnostic.js';
import { suggest } from '../../diagnostics/suggest.js';
import { entryOf, isRecord, type Container, type Mapping } from '../../json.js';
import { positionOf, removeEntry, setEntry, type Position } from '../reader/positions.js';
import type { Grammar, Kind, Rule } from './grammar.js';
import type { NamedSchemas } from './named-schemas.js';
import type { References, Target } from './references.js';

/** One value of the document, by what holds it. */
interface Entry {
  holder: Container;
  key: string;
  place: Position;
}

/**
 * Checks a document against its grammar and resolves its references, in place. A schema is then
 * referred to by name, and anything else stands where it is used.
 */
export class Linker {
  readonly #seen = new Set<object>();
  /** Schemas wait here, since a chain of references can be longer than the stack is deep. */
  readonly #waiting: Entry[] = [];

  constructor(
    private readonly grammar: Grammar,
    private readonly references: References,
    private readonly schemas: NamedSchemas,
    private readonly diagnostics: Diagnostic[],
  ) {}

  link(root: Mapping, place: Position): void {
    this.#adoptFiles(place);
    this.#object(root, 'root', place);
    for (const entry of this.#waiting) this.#visit(entry, 'schema');
  }

  /** `Pet: { $ref: ./pet.yaml }` names the schema of that file. */
  #adoptFiles(place: Position): void {
    for (const [name, schema] of Object.entries(this.schemas.existing ?? {})) {
      if (!isRecord(schema) || Object.keys(schema).join() !== '$ref') continue;
      const target = this.references.follow(String(schema.$ref), at(entry(schema, '$ref', place)));
      if ('file' in target && target.file !== this.references.rootFile) {
        this.schemas.add(target, name);
      }
    }
  }

  #visit(here: Entry, rule: Rule): void {
    const { holder, key, place } = here;
    const value = entryOf(holder, key);
    if (rule === 'unread') return;
    if (rule === 'text') {
      // YAML reads `version: 1` and `operationId: 404` as numbers.
      if (typeof value === 'number') setEntry(holder, key, String(value));
      else if (typeof value !== 'string') this.#expected(here, 'text');
    } else if (rule === 'flag') {
      if (typeof value !== 'boolean') this.#expected(here, 'true or false');
    } else if (typeof rule === 'string') {
      if (rule === 'schema' && typeof value === 'boolean') return;
      if (rule === 'schema' && key === 'items' && Array.isArray(value)) {
        return this.#visit(here, { list: rule });
      }
      if (!isRecord(value)) return this.#expected(here, 'a mapping');
      const resolved = rule === 'schema' ? value : this.#inlined(value, rule, place, []);
      if (resolved !== value) setEntry(holder, key, resolved);
      if (resolved) this.#object(resolved, rule, place);
    } else if ('choices' in rule) {
      if (rule.choices.includes(value as string)) return;
      const message = `${key} cannot be ${JSON.stringify(value)}.`;
      this.#report('openapi/invalid', at(here), message, suggest(String(value), rule.choices));
    } else if ('list' in rule) {
      if (!Array.isArray(value)) return this.#expected(here, 'a list');
      for (const index of Object.keys(value)) this.#visit(entry(value, index, place), rule.list);
    } else {
      if (!isRecord(value)) return this.#expected(here, 'a mapping');
      for (const name of Object.keys(value)) {
        if (rule.extensible && name.startsWith('x-')) removeEntry(value, name);
        else this.#visit(entry(value, name, place), rule.map);
      }
    }
  }

  #object(object: Mapping, kind: Kind, place: Position): void {
    if (this.#seen.has(object)) return;
    this.#seen.add(object);
    const { keys, required = [], closed } = this.grammar[kind];
    for (const key of Object.keys(object)) {
      const here = entry(object, key, place);
      const rule = Object.hasOwn(keys, key) ? keys[key] : undefined;
      // An empty `security:` must not fall back to what holds further out.
      if (rule && object[key] === null && key !== 'security') removeEntry(object, key);
      else if (rule) this.#visit(here, rule);
      else if (closed && !key.startsWith('x-')) {
        const message = `"${key}" is not a key that OpenAPI has here, so it has no effect.`;
        this.#report('openapi/ignored', at(here, 'key'), message, suggest(key, Object.keys(keys)));
      }
    }
    for (const key of required.filter((each) => object[each] === undefined)) {
      const location = place.source.locate(place.value);
      this.#report('openapi/invalid', location, `This ${kind} has no ${key}.`, `Add ${key}.`);
    }
    if (kind === 'schema' && '$ref' in object) this.#name(entry(object, '$ref', place));
    if (kind === 'discriminator' && isRecord(object.mapping)) this.#mapping(object.mapping, place);
  }

  /** A mapping only picks among schemas, so the service can do without an entry that is broken. */
  #mapping(mapping: Mapping, place: Position): void {
    for (const [tag, name] of Object.entries(mapping)) {
      if (typeof name !== 'string') continue;
      const here = entry(mapping, tag, place);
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

  /** Turns a reference to a schema into one by name. */
  #name(here: Entry, target = this.#follow(here)): void {
    if (!target) return;
    const { name, reference } = this.schemas.add(target);
    setEntry(here.holder, here.key, reference);
    this.#waiting.push(entry(this.schemas.existing ?? {}, name, target.place));
  }

  /** What `object` stands for. `trail` holds the references that led here. */
  #inlined(object: Mapping, kind: Kind, place: Position, trail: object[]): Mapping | undefined {
    if (!('$ref' in object)) return object;
    const here = entry(object, '$ref', place);
    const target = this.#follow(here);
    if (!target) return undefined;
    if (!isRecord(target.value) || trail.includes(object)) {
      const message = `${String(object.$ref)} does not lead to a ${kind}.`;
      this.#report('openapi/broken-reference', at(here), message, `Point it at a ${kind}.`);
      return undefined;
    }
    const found = this.#inlined(target.value, kind, target.place, [...trail, object]);
    const own = Object.keys(object).filter((key) => {
      if (key === '$ref' || key.startsWith('x-') || object[key] === found?.[key]) return false;
      if (kind === 'path' || key === 'description' || key === 'summary') return true;
      const message = `OpenAPI ignores "${key}" beside a $ref.`;
      const remedy = 'Move it to where the reference leads, or remove it.';
      this.#report('openapi/ignored', at(entry(object, key, place), 'key'), message, remedy);
      return false;
    });
    if (!found || own.length === 0) return found;
    const merged: Mapping = {};
    for (const key of Object.keys(found)) setEntry(merged, key, found[key], positionOf(found, key));
    for (const key of own) setEntry(merged, key, object[key], positionOf(object, key));
    return merged;
  }

  #follow(here: Entry): Target | undefined {
    const reference = entryOf(here.holder, here.key);
    if (typeof reference !== 'string') this.#expected(here, 'text');
    else {
      const target = this.references.follow(reference, at(here));
      if ('file' in target) return target;
      this.diagnostics.push(target);
    }
    return undefined;
  }

  #expected(here: Entry, what: string): void {
    const subject = Array.isArray(here.holder) ? 'This entry' : here.key;
    const remedy = here.key === '$ref' ? 'Put the reference in quotes.' : `Write ${what} here.`;
    this.#report('openapi/invalid', at(here), `${subject} must be ${what}.`, remedy);
  }

  #report(code: Code, location: Location, message: string, remedy: string): void {
    this.diagnostics.push(diagnostic(code, location, message, remedy));
  }
}

function entry(holder: Container, key: string, fallback: Position): Entry {
  return { holder, key, place: positionOf(holder, key) ?? fallback };
}

function at({ place }: Entry, part: 'key' | 'value' = 'value'): Location {
  return place.source.locate(place[part]);
}
