import { isDeepStrictEqual } from 'node:util';
import fc, { type Arbitrary } from 'fast-check';
import { CannotArrange } from '../skip.js';
import { numbers } from './numbers.js';
import { isAbsent, type Schema, type Schemas } from './schemas.js';
import { texts } from './text.js';

/** `full` fills in every field; `varied` leaves some out, and has nulls and awkward text. */
export type Style = 'full' | 'varied';

const ATTEMPTS = 60;
/** Total attempts for one value and its parts, since retries multiply with depth. */
const BUDGET = 5000;
/** Below this depth only required values are generated, which ends a recursive schema. */
const FULL_DEPTH = 3;
const MAX_DEPTH = 12;
const UNSTORABLE = /[\0\p{Cs}]/u;
const TYPE_HINTS = {
  object: /roperties|required/,
  array: /tems|contains/,
  number: /imum|multiple/,
};

type Found = [value: unknown] | [];

/** Generates values for JSON Schemas. The same seed produces the same values. */
export class Values {
  #budget = 0;

  constructor(
    private readonly schemas: Schemas,
    private readonly style: Style = 'full',
    private seed = 1,
  ) {}

  /** A valid value that is not in `taken`. `name` is for the message if none is found. */
  valid(name: string, schema: Schema | boolean, taken: readonly unknown[] = []): unknown {
    this.#budget = BUDGET;
    const found = this.#find(schema, 0, taken);
    if (found.length === 1) return found[0];
    const problem = `No ${taken.length > 0 ? 'further ' : ''}value was found for ${name}.`;
    const hint = 'Give it "examples" in the spec, or a factory in test/custom/overrides.ts.';
    throw new CannotArrange(`${problem} ${hint}`);
  }

  /** Whether to fill in something that may be left out. */
  wantsOptional(): boolean {
    return this.style === 'full' || this.#draw(fc.boolean());
  }

  #find(schema: Schema | boolean, depth: number, taken: readonly unknown[] = []): Found {
    if (schema === false || depth > MAX_DEPTH) return [];
    const flat = this.schemas.flat(schema);
    if (isAbsent(flat)) return [];
    const fits = (value: unknown): boolean =>
      !(typeof value === 'string' && UNSTORABLE.test(value)) &&
      !taken.some((other) => isDeepStrictEqual(other, value)) &&
      !this.schemas.validationError(value, schema);
    const firstFit = (values: unknown[]): Found => values.filter(fits).slice(0, 1) as Found;

    let found = firstFit(this.style === 'varied' ? [] : (flat.examples ?? []));
    for (let attempt = 0; !found.length && attempt < ATTEMPTS && this.#budget-- > 0; attempt++) {
      found = firstFit(this.#candidates(flat, depth, attempt, taken.length));
    }
    const stated = [...(flat.examples ?? []), ...('default' in flat ? [flat.default] : []), null];
    return found.length ? found : firstFit(stated);
  }

  #candidates(schema: Schema, depth: number, attempt: number, taken: number): unknown[] {
    const mayBeNull = this.style === 'varied' || depth > FULL_DEPTH;
    const oneOf = <Item>(items: Item[], isNull: (item: Item) => boolean): Item => {
      const kept = mayBeNull || items.every(isNull) ? items : items.filter((each) => !isNull(each));
      return this.#draw(fc.constantFrom(...kept));
    };
    const withBranch = (rest: Schema, branch: Schema | boolean): unknown[] =>
      this.#candidates(this.schemas.flat({ allOf: [rest, branch] }), depth, attempt, taken);

    if ('const' in schema) return [schema.const];
    if (schema.enum?.length) {
      return attempt > 0
        ? schema.enum.filter((value) => value !== null)
        : [oneOf(schema.enum, (value) => value === null)];
    }
    for (const keyword of ['oneOf', 'anyOf'] as const) {
      const { [keyword]: branches, ...rest } = schema;
      if (!branches?.length) continue;
      if (this.#budget-- <= 0) return [];
      const branch = oneOf(branches, ({ type }) => type === 'null');
      return withBranch(rest, branch);
    }
    const { if: condition, then = {}, else: otherwise = {}, ...rest } = schema;
    if (condition) return withBranch(rest, attempt % 2 ? otherwise : { allOf: [condition, then] });

    const type = oneOf([schema.type ?? impliedType(schema)].flat(), (each) => each === 'null');
    if (type === 'null') return [null];
    if (type === 'boolean') return [this.#draw(fc.boolean())];
    if (type === 'object') return this.#object(schema, depth, attempt);
    if (type === 'array') return this.#array(schema, depth, attempt);
    if (type === 'string') return this.#draw(texts(schema, this.style === 'varied'));
    return [this.#draw(numbers(schema, type === 'integer', 2 + 2 * taken + attempt ** 2))];
  }

  #object(schema: Schema, depth: number, attempt: number): Found {
    const { properties = {}, additionalProperties = true, minProperties = 0 } = schema;
    const needed = new Set(schema.required);
    const names = new Set([...needed, ...Object.keys(properties)]);
    const wanted = (): boolean =>
      attempt > 0 ? this.#draw(fc.boolean()) : depth < FULL_DEPTH && this.wantsOptional();
    const entries = new Map<string, unknown>();
    const add = (name: string): boolean => {
      const parts = Object.entries(schema.patternProperties ?? {})
        .filter(([pattern]) => new RegExp(pattern, 'u').test(name))
        .map(([, part]) => part);
      if (Object.hasOwn(properties, name)) parts.push(properties[name] ?? true);
      const part = parts.length > 1 ? { allOf: parts } : (parts[0] ?? additionalProperties);
      const found = this.#find(part, depth + 1);
      if (found.length > 0) entries.set(name, found[0]);
      return found.length > 0;
    };

    for (const name of names) {
      if (!needed.has(name) && !wanted()) continue;
      if (!add(name) && needed.has(name)) return [];
      for (const other of schema.dependentRequired?.[name] ?? []) add(other);
    }
    const [pattern] = Object.keys(schema.patternProperties ?? {});
    const key: Schema = { type: 'string', pattern, allOf: [schema.propertyNames ?? true] };
    for (let missing = minProperties - entries.size; missing > 0; missing--) {
      const [name] = this.#find(key, depth + 1, [...entries.keys()]);
      if (typeof name === 'string') add(name);
    }
    return [Object.fromEntries(entries)];
  }

  #array(schema: Schema, depth: number, attempt: number): Found {
    const { prefixItems = [], items = true, contains, minItems = 0, maxItems = Infinity } = schema;
    const contained = contains ? (schema.minContains ?? 1) : 0;
    const least = Math.max(minItems, contained && prefixItems.length + contained);
    const wantsExtra = attempt === 0 && depth < FULL_DEPTH && this.wantsOptional();
    const length = Math.min(Math.max(least, wantsExtra ? prefixItems.length || 2 : 0), maxItems);
    const list: unknown[] = [];
    while (list.length < length) {
      const mustMatch = contains && list.length < prefixItems.length + contained;
      const part = prefixItems[list.length] ?? (mustMatch ? { allOf: [items, contains] } : items);
      const found = this.#find(part, depth + 1, schema.uniqueItems ? list : []);
      if (found.length === 0) break;
      list.push(found[0]);
    }
    return [list];
  }

  #draw<Value>(arbitrary: Arbitrary<Value>): Value {
    // The first draws of neighbouring seeds follow a pattern.
    const seed = Math.imul(this.seed++, 0x9e3779b1);
    return fc.sample(arbitrary, { seed, numRuns: 1, unbiased: true })[0] as Value;
  }
}

function impliedType(schema: Schema): string {
  const keywords = Object.keys(schema).join();
  return Object.entries(TYPE_HINTS).find(([, hint]) => hint.test(keywords))?.[0] ?? 'string';
}
