import type { JsonSchema } from '../json.js';
import { isAbsent, isBytes } from '../model/content.js';
import { refName } from '../model/schema/build.js';
import { decimalPattern, scaleOf } from '../model/schema/decimal.js';
import { everySchemaIn, mapSchema, mapSubschemas } from '../model/schema/walk.js';

const ANNOTATION =
  /^(title|description|examples?|deprecated|\$comment|content(MediaType|Encoding))$/;

const MEMBERS = /^(properties|items|contains|\w+(Properties|Items))$/;

/** Converts schemas for the running service: no annotations, and references by bare name. */
export class RuntimeSchemas {
  readonly #used = new Set<string>();
  /** Whether any schema uses `unevaluated…`, which cannot see through a cached validation. */
  #hasUnevaluated = false;

  constructor(private readonly schemas: Readonly<Record<string, JsonSchema>>) {}

  of(schema: JsonSchema): JsonSchema {
    return mapSchema(schema, (part, path) => {
      if (isBytes(part)) return { bytes: { min: part.minLength, max: part.maxLength } };
      // `false` lets validation report that the field cannot be sent.
      const isForbidden = path.at(-2) === 'properties' && isAbsent(part) && !part.writeOnly;
      if (isForbidden) return false as unknown as JsonSchema;
      const kept = Object.entries(part).filter(
        ([keyword, value]) => !ANNOTATION.test(keyword) && !repeatsScale(part, keyword, value),
      );
      const name = part.$ref && refName(part.$ref);
      if (name) this.#used.add(name);
      this.#hasUnevaluated ||= 'unevaluatedProperties' in part || 'unevaluatedItems' in part;
      const propertyName = discriminatorOf(part);
      return {
        ...Object.fromEntries(kept),
        ...(name && { $ref: name }),
        ...(propertyName && { discriminator: { propertyName } }),
      };
    });
  }

  /** The named schemas that the converted ones refer to, directly or not, in the API's order. */
  named(): Record<string, JsonSchema> {
    const converted = new Map<string, JsonSchema>();
    for (const name of this.#used) converted.set(name, this.of(this.schemas[name] ?? {}));
    const breakers = cycleBreakers(converted);
    const names = Object.keys(this.schemas).filter((name) => converted.has(name));
    return Object.fromEntries(
      names.flatMap((name) => {
        const schema = converted.get(name) ?? {};
        if (this.#hasUnevaluated && breakers.size > 0) return withMembersNamed(name, schema);
        return [[name, breakers.has(name) ? { recursive: true, ...schema } : schema]];
      }),
    );
  }
}

/** The service checks `x-scale` itself, with a clearer message than a pattern's. */
function repeatsScale(schema: JsonSchema, keyword: string, value: unknown): boolean {
  const scale = keyword === 'pattern' ? scaleOf(schema) : undefined;
  return scale !== undefined && value === decimalPattern(scale);
}

/**
 * Moves each property or item that contains a reference into a recursive schema of its own. Every
 * cycle passes through one, and `unevaluated…` never looks inside it, so its result can be cached.
 */
function withMembersNamed(name: string, schema: JsonSchema): [string, JsonSchema][] {
  const members: [string, JsonSchema][] = [];
  const visit = (whole: JsonSchema): JsonSchema =>
    mapSubschemas(whole, (part, keyword) => {
      const own = visit(part);
      if (!MEMBERS.test(keyword) || own.enum || !everySchemaIn(own).some(({ $ref }) => $ref)) {
        return own;
      }
      const $ref = `${name}.${members.length}`;
      members.push([$ref, { recursive: true, ...own }]);
      return { $ref };
    });
  return [[name, visit(schema)], ...members];
}

/** A set of schemas that includes one from every cycle of references. */
function cycleBreakers(schemas: ReadonlyMap<string, JsonSchema>): Set<string> {
  const parts = new Map([...schemas].map(([name, schema]) => [name, everySchemaIn(schema)]));
  const breakers = new Set<string>();
  const isOpen = new Map<string, boolean>();
  const visit = (name: string): void => {
    if (isOpen.get(name)) breakers.add(name);
    if (isOpen.has(name)) return;
    isOpen.set(name, true);
    for (const { $ref } of parts.get(name) ?? []) if ($ref) visit($ref);
    isOpen.set(name, false);
  };
  for (const name of schemas.keys()) visit(name);
  return breakers;
}

/** A union's discriminator property. With it, Ajv checks and reports only one branch. */
function discriminatorOf({ type, oneOf = [], anyOf }: JsonSchema): string | undefined {
  if (type !== 'object' || anyOf) return undefined;
  return oneOf[0]?.required?.find((name) => {
    const tags = oneOf.flatMap(({ required, properties }) => {
      const values = required?.includes(name) ? properties?.[name]?.enum : undefined;
      return values ?? [null];
    });
    const areDistinct = new Set(tags).size === tags.length;
    return areDistinct && tags.every((tag) => tag && typeof tag === 'string');
  });
}
