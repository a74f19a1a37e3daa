import { isRecord, type Json, type JsonSchema } from '../../../json.js';
import { pointerTo, schemaNameIn } from '../../../spec/openapi/references.js';
import type { SchemaObject, SchemaSpec } from '../../../spec/openapi/types.js';
import { partsOf, propertiesOf, UNIONS } from '../../schema/parts.js';

type Discriminator = NonNullable<SchemaObject['discriminator']>;

/** A union whose branch is chosen by the value of one property. */
export interface Tagged {
  property: string;
  /** By branch. Absent if the values do not distinguish the branches. */
  tags?: string[][];
}

/** Works out what a `discriminator` means, on a union or on a schema that others extend. */
export class Discriminators {
  /** Of each schema that has a discriminator, the schemas that extend it. */
  readonly #subtypes = new Map<SchemaSpec, string[]>();

  constructor(private readonly specs: ReadonlyMap<string, SchemaSpec>) {
    for (const [name, spec] of specs) {
      if (!isRecord(spec) || !spec.allOf) continue;
      for (const part of this.#parts({ allOf: spec.allOf })) {
        if (!part.discriminator || part === spec) continue;
        this.#subtypes.set(part, [...(this.#subtypes.get(part) ?? []), name]);
      }
    }
  }

  isExtended(name: string): boolean {
    return this.#subtypes.has(this.specs.get(name) ?? false);
  }

  /** For a list of branches, of which `spec` or else their common ancestor has the discriminator. */
  ofUnion(spec: SchemaObject, branches: readonly SchemaSpec[]): Tagged | undefined {
    const discriminator = spec.discriminator ?? this.#inherited(branches);
    if (!discriminator) return undefined;
    const tags = branches.map((branch) => this.#tagsOf(branch, discriminator));
    if (isDistinct(tags)) return { property: discriminator.propertyName, tags };
    return spec.discriminator && { property: discriminator.propertyName };
  }

  /** For a base schema, which means itself or any schema that extends it. */
  ofFamily(name: string, spec: SchemaObject): (Tagged & { members: string[] }) | undefined {
    const { discriminator } = spec;
    if (!discriminator || UNIONS.some((keyword) => spec[keyword])) return undefined;
    const { propertyName: property, mapping = {} } = discriminator;
    const mapped = Object.values(mapping).map(schemaNameIn);
    const all = [...new Set([...mapped, ...(this.#subtypes.get(spec) ?? []), name])];
    if (all.length === 1) return undefined;

    const taken = new Set(Object.keys(mapping));
    const family = all.flatMap((member) => {
      const tags = this.#tagsOf({ $ref: pointerTo([member]) }, discriminator);
      // The base accepts every tag of the family, and is chosen for those that no subtype has.
      const own = mapped.includes(member) ? tags : tags.filter((tag) => !taken.has(tag));
      if (member !== name) for (const tag of own) if (tags.length === 1) taken.add(tag);
      return own.length > 0 ? [{ member, tags: own }] : [];
    });
    const tags = family.map((each) => each.tags);
    if (!isDistinct(tags)) return { property, members: all };
    return { property, tags, members: family.map(({ member }) => member) };
  }

  #inherited(branches: readonly SchemaSpec[]): Discriminator | undefined {
    const [first = [], ...others] = branches.map((branch) =>
      this.#parts(branch).filter((part) => this.#subtypes.has(part)),
    );
    return first.find((part) => others.every((each) => each.includes(part)))?.discriminator;
  }

  #tagsOf(branch: SchemaSpec, { propertyName, mapping = {} }: Discriminator): string[] {
    const name = isRecord(branch) && branch.$ref ? schemaNameIn(branch.$ref) : undefined;
    const mapped = Object.keys(mapping).filter((tag) => schemaNameIn(mapping[tag] ?? '') === name);
    const stated = this.#statedValues(branch, propertyName);
    if (stated?.some((value) => typeof value !== 'string')) return [];
    if (mapped.length > 0) return mapped;

    const target = this.specs.get(name ?? '');
    const alias = isRecord(target)
      ? (target['x-discriminator-value'] ?? target['x-ms-discriminator-value'])
      : undefined;
    const implied = typeof alias === 'string' ? alias : name;
    if (implied !== undefined && (!stated || stated.includes(implied))) return [implied];
    return stated?.map(String) ?? [];
  }

  /** The values that a schema itself allows for a property, if it lists them. */
  #statedValues(schema: SchemaSpec, property: string): Json[] | undefined {
    const [first, ...others] = propertiesOf(this.#parts(schema))
      .flatMap(([name, declared]) => (name === property ? this.#parts(declared) : []))
      .map((part) => (part.const === undefined ? part.enum : [part.const]))
      .filter((values): values is Json[] => Array.isArray(values));
    return first?.filter((value) => value !== null && others.every((each) => each.includes(value)));
  }

  #parts(schema: unknown): (SchemaObject & JsonSchema)[] {
    return partsOf(schema, (reference) => this.specs.get(schemaNameIn(reference)));
  }
}

function isDistinct(tags: readonly string[][]): boolean {
  return tags.every((own) => own.length > 0) && new Set(tags.flat()).size === tags.flat().length;
}
