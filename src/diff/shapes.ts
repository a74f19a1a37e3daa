import type { Json, JsonSchema, JsonType } from '../json.js';
import { refName, typesOf } from '../model/schema/build.js';
import { mapSchema } from '../model/schema/walk.js';
import { missingFrom } from './change.js';

/** Schemas that all apply to one value. An empty list allows any value. */
export type Constraints = readonly JsonSchema[];

/** One kind of value that a schema admits, with references and combinators resolved. */
export interface Shape {
  type: JsonType | 'any';
  /** The named schema that it comes from. */
  name?: string;
  /** The only values that it may have. */
  values?: Json[];
  parts: Constraints;
}

interface Branch {
  name?: string;
  parts: JsonSchema[];
}

/** Unions inside `allOf` multiply. Past this, one is kept whole, under the keyword `union`. */
const MAX_BRANCHES = 200;

const ANNOTATION = /^(title|description|examples?|deprecated|externalDocs|xml|\$comment|x-.*)$/;

/** Reads the schemas of one version. */
export class Shapes {
  readonly #ids = new Map<JsonSchema, number>();

  constructor(private readonly named: Record<string, JsonSchema>) {}

  of(constraints: Constraints): Shape[] {
    const shapes = this.#expand([{ parts: [] }], constraints).flatMap(splitByType);
    // A union of constants is an enum.
    const enums = new Map<string, Json[]>();
    return shapes.filter(({ type, values }) => {
      if (!values) return true;
      const earlier = enums.get(type);
      if (earlier) earlier.push(...missingFrom(earlier, values));
      else enums.set(type, values);
      return !earlier;
    });
  }

  /** Identifies a set of schemas. There are finitely many sets, so recursive schemas terminate. */
  key(constraints: Constraints): string {
    const ids = constraints.map((schema) => {
      if (!this.#ids.has(schema)) this.#ids.set(schema, this.#ids.size);
      return this.#ids.get(schema);
    });
    return [...new Set(ids)].sort().join();
  }

  /** Equal for schemas of equal structure. It follows references and ignores annotations. */
  fingerprint(schema: JsonSchema): string {
    const reached = new Set([schema]);
    const texts: string[] = [];
    for (const each of reached) {
      const bare = mapSchema(each, (part) => {
        const target = this.#target(part);
        if (target) reached.add(target);
        const kept = Object.entries(part).filter(([keyword]) => !ANNOTATION.test(keyword));
        return Object.fromEntries(kept.sort(([one], [other]) => (one < other ? -1 : 1)));
      });
      texts.push(JSON.stringify(bare));
    }
    return texts.join();
  }

  #target({ $ref }: JsonSchema): JsonSchema | undefined {
    return $ref === undefined ? undefined : this.named[refName($ref)];
  }

  #expand(branches: Branch[], schemas: Constraints): Branch[] {
    return schemas.reduce(
      (sofar, schema) => sofar.flatMap((branch) => this.#add(branch, schema, sofar.length)),
      branches,
    );
  }

  #add(branch: Branch, schema: JsonSchema, siblings: number): Branch[] {
    if (branch.parts.includes(schema)) return [branch];
    const target = this.#target(schema);
    const name = branch.name ?? (schema.$ref && refName(schema.$ref));
    const start = { name, parts: [...branch.parts, schema] };
    let branches = this.#expand([start], [...(target ? [target] : []), ...(schema.allOf ?? [])]);
    for (const union of [schema.anyOf, schema.oneOf]) {
      if (!union) continue;
      const count = siblings * branches.length;
      const members = count > 1 && count * union.length > MAX_BRANCHES ? [{ union }] : union;
      branches = branches.flatMap((each) =>
        members.flatMap((member: JsonSchema) => {
          const named = member.$ref ? { ...each, name: undefined } : each;
          return this.#add(named, member, count * members.length);
        }),
      );
    }
    return branches;
  }
}

function splitByType({ name, parts }: Branch): Shape[] {
  const [first, ...others] = parts
    .map((part) => (part.const === undefined ? part.enum : [part.const]))
    .filter((list) => list !== undefined);
  const values =
    first && others.reduce((kept, list) => missingFrom(missingFrom(list, kept), kept), first);
  const stated = parts.map(typesOf).filter((types) => types.length > 0);
  if (stated.length === 0) return [{ type: impliedType(parts), name, parts }];
  return [...new Set(stated.flat())]
    .filter((type) => stated.every((types) => admits(types, type)))
    .filter((type, _, all) => type !== 'integer' || !all.includes('number'))
    .map((type) => {
      const own = values?.filter((value) =>
        typesOf({ const: value }).every((its) => admits([type], its)),
      );
      return { type, name, parts, values: own };
    })
    .filter((shape) => shape.values?.length !== 0);
}

function admits(types: readonly JsonType[], type: JsonType): boolean {
  return types.includes(type) || (type === 'integer' && types.includes('number'));
}

function impliedType(parts: Constraints): Shape['type'] {
  if (parts.some(({ properties, required }) => properties ?? required)) return 'object';
  return parts.some(({ items }) => items) ? 'array' : 'any';
}
