import { defined, type JsonSchema } from '../../../json.js';
import { bytes } from '../../content.js';
import { typeName } from '../../names.js';
import type { Reporter } from '../../reporter.js';
import { ref, refName } from '../../schema/build.js';
import { propertiesOf, UNIONS } from '../../schema/parts.js';
import { mapSubschemas } from '../../schema/walk.js';
import type { Library } from './library.js';
import { isFile, schemasWith } from './traits.js';

/** `multipart` is a request's whole body of that type, and `part` is one of its fields. */
export type Use = 'response' | 'request' | 'multipart' | 'part';
type Flag = 'readOnly' | 'writeOnly';

const SUFFIXES = { response: 'Output', request: 'Input', multipart: 'Form', part: 'Part' };
const SAME_VALUE = /^(allOf|anyOf|oneOf|then|else|dependentSchemas)$/;

/**
 * Specializes schemas for one use: drops readOnly properties from requests and writeOnly ones from
 * responses, and marks file parts. A named schema gets a second name only where its uses differ.
 */
export class Views {
  readonly #schemas: Record<string, JsonSchema> = {};
  readonly #names = new Map<string, Partial<Record<Use, string>>>();
  /** Generated name → source schema. A name written in the document is reserved for its schema. */
  readonly #owners = new Map<string, string>();
  readonly #queue: [name: string, source: string, use: Use][] = [];
  readonly #directed: Set<string>;
  readonly #withFiles: Set<string>;

  constructor(private readonly library: Library) {
    this.#directed = schemasWith(library.schemas, (part) => part.readOnly || part.writeOnly);
    this.#withFiles = schemasWith(library.schemas, isFile);
    for (const name of library.schemas.keys()) {
      if (typeName(name) === name) this.#owners.set(name, name);
    }
  }

  /** The first use of a named schema gets its plain name. */
  of(schema: JsonSchema, use: Use, where: Reporter): JsonSchema {
    const view = this.#view(schema, use, new Set(), where);
    for (let next; (next = this.#queue.shift());) {
      const [name, source, itsUse] = next;
      const at = this.library.placeOf(source) ?? where;
      this.#schemas[name] = this.#view(
        this.library.schemas.get(source) ?? {},
        itsUse,
        new Set(),
        at,
      );
    }
    return view;
  }

  /** Every named schema, in the document's order. Those that nothing uses are still types. */
  all(root: Reporter): Record<string, JsonSchema> {
    const sources = [...this.library.schemas.keys()];
    for (const source of sources) {
      if (!this.#names.has(source) && !source.includes('\0'))
        this.of(ref(source), 'response', root);
    }
    const names = sources.flatMap((source) => Object.values(this.#names.get(source) ?? {}));
    return Object.fromEntries(names.map((name) => [name, this.#schemas[name] ?? {}]));
  }

  /** `outer` lists the properties that an enclosing schema hides. */
  #view(schema: JsonSchema, use: Use, outer: ReadonlySet<string>, where: Reporter): JsonSchema {
    if (use === 'part' && isFile(schema)) return fileOf(schema);
    const flag = use === 'response' ? 'writeOnly' : 'readOnly';
    const hidden = new Set([...outer, ...this.#flagged(schema, flag)]);
    if (use === 'response') this.#warnAboutWithheld(schema, hidden, where);

    const view = mapSubschemas(this.#inlined(schema, hidden, flag), (part, keyword, name) => {
      if (SAME_VALUE.test(keyword)) return this.#view(part, use, hidden, where);
      if (keyword === 'properties' && hidden.has(String(name))) return { [flag]: true, not: {} };
      return this.#view(part, useBelow(use, keyword), new Set(), where);
    });
    if (view.$ref !== undefined) Object.assign(view, ref(this.#nameOf(refName(view.$ref), use)));
    if (view.required) view.required = view.required.filter((name) => !hidden.has(name));
    if (view.required?.length === 0) delete view.required;
    // Outside a file part, `format: binary` is only a string.
    if (view.format === 'binary') delete view.contentMediaType;
    return view;
  }

  /** Inlines a reference if its target has a property that is hidden only here. */
  #inlined(schema: JsonSchema, hidden: ReadonlySet<string>, flag: Flag): JsonSchema {
    const { $ref, ...rest } = schema;
    const target = hidden.size > 0 && $ref !== undefined && this.library.schemas.get(refName($ref));
    if (!target) return schema;
    const own = this.#flagged(target, flag);
    const isAffected = this.library
      .possible(target)
      .flatMap(({ required = [], properties = {} }) => [...required, ...Object.keys(properties)])
      .some((name) => hidden.has(name) && !own.includes(name));
    return isAffected ? { ...rest, allOf: [target, ...(rest.allOf ?? [])] } : schema;
  }

  #flagged(schema: JsonSchema, flag: Flag): string[] {
    const { $ref } = schema;
    const isPlainReference = $ref !== undefined && !schema.properties && !schema.allOf;
    if (isPlainReference && !this.#directed.has(refName($ref))) return [];
    return propertiesOf(this.library.certain(schema))
      .filter(([, property]) => this.#has(property, flag))
      .map(([name]) => name);
  }

  /** The nearest declaration wins, also through the union that makes a reference nullable. */
  #has(property: JsonSchema, flag: Flag): boolean {
    const [only, other, more] = property.anyOf ?? property.oneOf ?? [];
    const parts = this.library.certain(property);
    if (other?.type === 'null' && !more) parts.push(...this.library.certain(only));
    return parts.find((part) => part[flag] !== undefined)?.[flag] ?? false;
  }

  /** Responses are filtered without choosing a branch, so writeOnly in one hides it in all. */
  #warnAboutWithheld(schema: JsonSchema, hidden: ReadonlySet<string>, where: Reporter): void {
    const branches = UNIONS.flatMap((keyword) => schema[keyword] ?? []);
    const secrets = branches.map((branch) => this.#flagged(branch, 'writeOnly'));
    for (const name of new Set(secrets.flat())) {
      const isSentBy = (branch: JsonSchema, index: number): boolean =>
        !secrets[index]?.includes(name) &&
        propertiesOf(this.library.certain(branch)).some(([declared]) => declared === name);
      if (hidden.has(name) || !branches.some(isSentBy)) continue;
      const message = `${name} is writeOnly in one branch and not in another, so no branch sends it.`;
      where.report('openapi/assumed', message, 'Give the two properties different names.');
    }
  }

  #nameOf(source: string, wanted: Use): string {
    const isRequest = wanted !== 'response' && !this.#withFiles.has(source);
    let use = isRequest ? 'request' : wanted;
    if (use === 'request' && !this.#directed.has(source)) use = 'response';
    const names = this.#names.get(source) ?? {};
    this.#names.set(source, names);
    const known = names[use];
    if (known) return known;

    const stem = typeName(source.replace('\0', ' ')).replace(/^_$/, 'Schema');
    const preferred = Object.keys(names).length === 0 ? stem : stem + SUFFIXES[use];
    let name = preferred;
    for (let count = 2; (this.#owners.get(name) ?? source) !== source; count++) {
      name = `${preferred}${count}`;
    }
    this.#owners.set(name, source);
    this.#queue.push([name, source, use]);
    return (names[use] = name);
  }
}

function useBelow(use: Use, keyword: string): Use {
  if (use === 'multipart') return /roperties$/.test(keyword) ? 'part' : 'request';
  return use === 'part' && keyword !== 'items' ? 'request' : use;
}

export function fileOf(schema: JsonSchema, mediaType?: string): JsonSchema {
  const { description, minLength, maxLength, contentMediaType } = schema;
  const file = bytes(mediaType ?? (contentMediaType as string | undefined));
  return defined({ ...file, description, minLength, maxLength });
}
