import { bodyFields, isJson, routeOf, schemas, type Parameter } from './http/contract.js';
import type { Input } from './http/request.js';
import { isObject, type Fields } from './http/response.js';
import { CannotArrange } from './skip.js';
import type { ResourceFacts, Subject } from './subject.js';
import { invalidValue } from './values/invalid.js';
import type { Schema } from './values/schemas.js';
import { Values, type Style } from './values/values.js';

const PARTS = { path: 'params', query: 'query', header: 'headers', cookie: 'cookies' } as const;
const MAX_INVALID_FIELDS = 10;
/** Each value that is drawn uses up one seed. */
const SEEDS_APART = 1000;

/** Generates valid input for operations, using the factories of test/custom/overrides.ts. */
export class Inputs {
  /** Whether a unique field has run out of values, so that a conflict is expected. */
  hasRepeated = false;
  readonly #taken = new Map<string, unknown[]>();
  readonly #values: Values;
  /** URLs and headers cannot carry null, nor every text. */
  readonly #plain: Values;

  /** `count` seeds the values. Two instances may generate the same value for a unique field. */
  constructor(
    private readonly subject: Subject,
    private readonly style: Style = 'full',
    private count = 0,
  ) {
    this.#values = new Values(schemas, style, count * SEEDS_APART);
    this.#plain = new Values(schemas, 'full', count * SEEDS_APART);
  }

  /** A body for a resource's rows, or for `User`, a registration. References are left out. */
  row(name: string, given: Fields = {}): Fields {
    const { resources, accounts } = this.subject;
    const resource = Object.hasOwn(resources, name) ? resources[name] : undefined;
    const input = inputOf(resource ?? { operations: {}, input: accounts?.input });
    const unique = resource ? resource.unique : ['email', ...(accounts?.unique ?? [])];
    const { required = [], properties = {} } = schemas.flat(input);
    const body = new Map(Object.entries({ ...this.overridden(name), ...given }));

    for (const [field, schema] of Object.entries(properties)) {
      const isUnique = unique?.includes(field) ?? false;
      const key = `${name}.${field}`;
      const isReference = Object.hasOwn(resource?.references ?? {}, field);
      const isWanted = isUnique || required.includes(field) || this.#values.wantsOptional();
      if (!body.has(field) && !isReference && isWanted) {
        body.set(field, this.#untaken(key, schema));
      }
      if (isUnique && body.get(field) != null)
        this.#taken.set(key, [...(this.#taken.get(key) ?? []), body.get(field)]);
    }
    return Object.fromEntries(body);
  }

  /** The parameters of an operation, on top of those that are given. */
  parameters(operation: string, params: Fields = {}, { query, headers }: Input = {}): Input {
    const input = {
      params: { ...params },
      query: { ...query },
      headers: { ...headers },
      cookies: {},
    };
    const listed = Object.values(this.subject.resources).map(({ operations }) => operations.list);
    for (const parameter of routeOf(operation).parameters ?? []) {
      const { name, required } = parameter;
      const part: Fields = input[PARTS[parameter.in]];
      const isWanted = this.style === 'varied' && parameter.in === 'query' && this.#wants(name);
      const isSame = (given: string): boolean =>
        parameter.in === 'header' ? given.toLowerCase() === name.toLowerCase() : given === name;
      if (Object.keys(part).some(isSame) || !(required || isWanted)) continue;
      const isCursor = name === 'after' && listed.includes(operation);
      part[name] = isCursor
        ? ''
        : this.#plain.valid(`${name} of ${operation}`, schemaOf(parameter));
    }
    return input;
  }

  /** The body of a custom operation, if it takes one. */
  body(operation: string, given = this.overridden(operation)): unknown {
    const { body } = routeOf(operation);
    if (!body) return undefined;
    const values = isJson(body.mediaType) ? this.#values : this.#plain;
    const anyValue = Object.fromEntries(Object.keys(given).map((field) => [field, true]));
    const flat = schemas.flat(body.schema);
    const schema = Object.keys(given).length
      ? { ...flat, properties: { ...flat.properties, ...anyValue } }
      : body.schema;
    const made = values.valid(`the body of ${operation}`, schema);
    return isObject(made) ? { ...made, ...given } : made;
  }

  /** `input` made invalid, and its invalid fields. Undefined if every input is valid. */
  invalid(operation: string, input: Input): { input: Input; fields: string[] } | undefined {
    const { body, parameters = [] } = routeOf(operation);
    if (body && isJson(body.mediaType) && isObject(input.body)) {
      const isClosed = schemas.flat(body.schema).additionalProperties === false;
      const wrong = bodyFields(operation)
        .map(([field, schema]) => [field, invalidValue(schemas, schema)] as const)
        .filter(([, value]) => value !== undefined)
        .slice(0, MAX_INVALID_FIELDS)
        .concat(isClosed ? [['no such field', true]] : []);
      const invalid = { ...input, body: { ...input.body, ...Object.fromEntries(wrong) } };
      if (wrong.length > 0) return { input: invalid, fields: wrong.map(([field]) => field) };
    }
    const wrongShape = [{}, []].find(
      (value) => body && schemas.validationError(value, body.schema),
    );
    if (body && isJson(body.mediaType) && wrongShape) {
      return { input: { ...input, body: wrongShape }, fields: [] };
    }
    const needed = parameters.find(
      (each) => each.required && each.in === 'query' && schemaOf(each).default === undefined,
    );
    if (!needed) return undefined;
    const query = { ...input.query, [needed.name]: undefined };
    return { input: { ...input, query }, fields: [needed.name] };
  }

  assertAllowed(operation: string): void {
    if (this.subject.closed?.includes(operation))
      throw new CannotArrange(`${operation} is closed to everyone.`);
    if (!this.subject.overrides.skip?.includes(operation)) return;
    throw new CannotArrange(`test/custom/overrides.ts skips ${operation}.`);
  }

  /** A filter has many operators, and half of them at once would match no row. */
  #wants(parameter: string): boolean {
    const tosses = parameter.endsWith(']') ? 4 : 1;
    return Array.from({ length: tosses }).every(() => this.#values.wantsOptional());
  }

  /** Starts over when none is left: earlier values may be under other parents, or unused. */
  #untaken(key: string, schema: Schema | boolean): unknown {
    try {
      return this.#values.valid(key, schema, this.#taken.get(key));
    } catch (error) {
      if (!(error instanceof CannotArrange && this.#taken.delete(key))) throw error;
      this.hasRepeated = true;
      return this.#values.valid(key, schema);
    }
  }

  /** The fields that `factories` in test/custom/overrides.ts has for this name. */
  overridden(name: string): Fields {
    const { factories = {} } = this.subject.overrides;
    return Object.hasOwn(factories, name) ? { ...factories[name]?.(++this.count) } : {};
  }
}

/** The schema of the body of a new row. */
export function inputOf({
  operations: { create },
  input,
}: Pick<ResourceFacts, 'operations' | 'input'>): Schema {
  return (create ? routeOf(create).body?.schema : input) ?? {};
}

function schemaOf({ schema = {}, content }: Parameter): Schema {
  return Object.values(content ?? {})[0]?.schema ?? schema;
}
