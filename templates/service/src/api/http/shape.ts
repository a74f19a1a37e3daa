import type { Schema, Schemas } from './contract.js';

/** What a schema says of a value's structure, with references and combinators flattened. */
export interface Shape {
  types: Set<string>;
  properties: Map<string, Shape>;
  /** The shape of properties that are not declared; unset if the schema declares them all. */
  others: Shape | undefined;
  items: Shape | undefined;
  default: unknown;
  writeOnly: boolean;
}

type Part = Schema | boolean | undefined;

/** Makes shapes on demand and shares them, so that schemas may refer to each other. */
export class Shapes {
  readonly #known = new Map<string, Shape>();
  readonly #ids = new Map<Schema, number>();

  constructor(private readonly schemas: Schemas) {}

  of(schema: Schema): Shape {
    return this.#merge([schema], [schema]);
  }

  /** A value must fit every `certain` part. The `possible` ones add the branches of its unions. */
  #merge(certainParts: readonly Part[], possibleParts: readonly Part[]): Shape {
    const certain = this.#flatten(certainParts, false);
    const possible = this.#flatten(possibleParts, true);
    const key = [certain, possible].map((parts) => parts.map((part) => this.#idOf(part))).join('|');
    const known = this.#known.get(key);
    if (known) return known;

    const shape: Shape = {
      types: new Set(possible.flatMap(typesOf)),
      properties: new Map(),
      others: undefined,
      items: undefined,
      default: certain.find((part) => part.default !== undefined)?.default,
      writeOnly: possible.some((part) => part.writeOnly),
    };
    this.#known.set(key, shape);

    const below = (pick: (part: Schema) => Part): Shape =>
      this.#merge(certain.map(pick), possible.map(pick));
    for (const name of new Set(possible.flatMap((part) => Object.keys(part.properties ?? {})))) {
      const declared = ({ properties = {} }: Schema): Part =>
        Object.hasOwn(properties, name) && properties[name];
      shape.properties.set(name, below(declared));
    }
    const declaresAll = possible.some((part) => part.properties) && !possible.some(isOpen);
    if (!declaresAll) shape.others = below((part) => part.additionalProperties);
    if (possible.some((part) => part.items) && !possible.some((part) => part.prefixItems)) {
      shape.items = below((part) => part.items);
    }
    return shape;
  }

  #flatten(parts: readonly Part[], withBranches: boolean, found = new Set<Schema>()): Schema[] {
    for (const part of parts) {
      if (typeof part !== 'object' || found.has(part)) continue;
      found.add(part);
      const referred = part.$ref === undefined ? undefined : this.schemas[part.$ref];
      const branches = withBranches ? [...(part.anyOf ?? []), ...(part.oneOf ?? [])] : [];
      this.#flatten([referred, ...(part.allOf ?? []), ...branches], withBranches, found);
    }
    return [...found];
  }

  #idOf(schema: Schema): number {
    const id = this.#ids.get(schema) ?? this.#ids.size;
    this.#ids.set(schema, id);
    return id;
  }
}

function isOpen(schema: Schema): boolean {
  return Boolean(
    schema.additionalProperties || schema.patternProperties || schema.unevaluatedProperties,
  );
}

function typesOf(schema: Schema): readonly string[] {
  if (schema.type !== undefined) return [schema.type].flat();
  const values = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  return values.map((value) => (value === null ? 'null' : typeof value));
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
