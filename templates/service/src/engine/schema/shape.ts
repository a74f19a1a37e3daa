import { describes, flatten, typesOf, unnamedIn, type Part } from './parts.js';
import type { Schema, Schemas } from './schema.js';

interface Members {
  properties: ReadonlyMap<string, Shape>;
  others: Shape | undefined;
  items: Shape;
}

/** The structure that a schema describes, with references and combinators flattened. */
export class Shape {
  readonly types: ReadonlySet<string>;
  readonly default: unknown;
  readonly defaultJson: string;
  /** The properties that must be sent, whatever default they have. */
  readonly required: ReadonlySet<string>;
  readonly maxItems: number;
  /** These two are true if any branch of a union sets them. */
  readonly readOnly: boolean;
  readonly writeOnly: boolean;
  readonly isAlwaysWriteOnly: boolean;
  /** Whether the value is unconstrained. */
  readonly isFree: boolean;
  #members: Members | undefined;

  /** Members are resolved on first use, since a schema can refer to thousands of others. */
  constructor(
    certain: readonly Schema[],
    possible: readonly Schema[],
    private readonly findMembers: () => Members,
  ) {
    const stated = possible.flatMap(typesOf);
    const implied = possible.flatMap(({ properties, items }) =>
      properties ? 'object' : items ? 'array' : [],
    );
    this.types = new Set(stated.length > 0 ? stated : implied);
    this.default = certain.find((part) => part.default !== undefined)?.default;
    this.defaultJson = JSON.stringify(this.default ?? null);
    this.required = new Set(certain.flatMap(({ required = [] }) => required));
    this.maxItems = Math.min(...certain.map(({ maxItems = Infinity }) => maxItems));
    this.readOnly = possible.some((part) => part.readOnly);
    this.writeOnly = possible.some((part) => part.writeOnly);
    this.isAlwaysWriteOnly = certain.some((part) => part.writeOnly);
    this.isFree = possible.length === 0;
  }

  get properties(): Members['properties'] {
    return (this.#members ??= this.findMembers()).properties;
  }

  /** The shape of properties that are not declared; unset if the schema declares them all. */
  get others(): Shape | undefined {
    return (this.#members ??= this.findMembers()).others;
  }

  get items(): Shape {
    return (this.#members ??= this.findMembers()).items;
  }
}

/** Makes shapes on demand and shares them, so that schemas may refer to each other. */
export class Shapes {
  readonly #bySchema = new Map<Schema, Shape>();
  readonly #known = new Map<string, Shape>();
  readonly #ids = new Map<Part, number>();

  constructor(private readonly schemas: Schemas) {}

  of(schema: Schema): Shape {
    let shape = this.#bySchema.get(schema);
    if (!shape) this.#bySchema.set(schema, (shape = this.#merge([schema], [])));
    return shape;
  }

  /** The shape of a value that matches all of `parts`, and may match any of `branches`. */
  #merge(parts: readonly Part[], branches: readonly Part[]): Shape {
    const [all, any] = [distinct(parts), distinct(branches)];
    const key = [all, any].map((list) => list.map((part) => this.#idOf(part))).join('|');
    const known = this.#known.get(key);
    if (known) return known;

    const certain = flatten(all, this.schemas, false);
    const possible = flatten([...all, ...any], this.schemas, true);
    const isDescribed = (type: 'object' | 'array'): boolean => {
      const does = (part: Part): boolean => describes(part, type, this.schemas);
      return all.length > 0 ? all.some(does) : any.length > 0 && any.every(does);
    };
    const shape = new Shape(certain, possible, () => ({
      ...this.#properties(certain, possible, isDescribed('object')),
      items: this.#items(certain, possible, isDescribed('array')),
    }));
    this.#known.set(key, shape);
    return shape;
  }

  #properties(
    certain: readonly Schema[],
    possible: readonly Schema[],
    isDescribed: boolean,
  ): Pick<Members, 'properties' | 'others'> {
    // A branch that allows any object also allows any value for a name that another declares.
    const loose = isDescribed ? [] : [true];
    const names = possible.flatMap(({ properties = {}, required = [] }) => [
      ...Object.keys(properties),
      ...required,
    ]);
    const properties = new Map<string, Shape>();
    for (const name of names.filter((each) => each !== '__proto__')) {
      const declared = ({ properties: own = {} }: Schema): Part =>
        Object.hasOwn(own, name) ? own[name] : undefined;
      const branches = possible.flatMap((part) => {
        const own = declared(part);
        return own === undefined ? unnamedIn(part) : [own];
      });
      properties.set(name, this.#merge(certain.map(declared), [...branches, ...loose]));
    }
    const unnamed = [...possible.flatMap(unnamedIn), ...loose];
    const listsAll = possible.some(
      (part) => part.properties || part.additionalProperties === false,
    );
    const hasOthers = unnamed.length > 0 || !listsAll;
    return { properties, others: hasOthers ? this.#merge([], unnamed) : undefined };
  }

  #items(certain: readonly Schema[], possible: readonly Schema[], isDescribed: boolean): Shape {
    const branches = possible.flatMap(({ items, prefixItems = [] }) => [items, ...prefixItems]);
    return this.#merge(
      certain.map(({ items, prefixItems }) => (prefixItems ? undefined : items)),
      isDescribed ? branches : [...branches, true],
    );
  }

  #idOf(part: Part): number {
    const id = this.#ids.get(part) ?? this.#ids.size;
    this.#ids.set(part, id);
    return id;
  }
}

function distinct(parts: readonly Part[]): Part[] {
  return [...new Set(parts)].filter((part) => part !== undefined);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
