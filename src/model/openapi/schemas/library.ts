import type { JsonSchema } from '../../../json.js';
import type { OpenApiSpec, SchemaSpec } from '../../../spec/openapi/types.js';
import type { Reporter } from '../../reporter.js';
import { refName } from '../../schema/build.js';
import { misfit } from '../../schema/check.js';
import { partsOf, UNIONS } from '../../schema/parts.js';
import { mapSchema, subschemasOf } from '../../schema/walk.js';
import { Discriminators } from './discriminators.js';
import { Normalizer } from './normalize.js';

/** The keywords whose subschemas apply to the same value as their parent schema. */
const IN_PLACE = /^(allOf|anyOf|oneOf|not|if|then|else|dependentSchemas)$/;
/** How many references deep a default is checked. */
const DEFAULT_DEPTH = 3;

/** The document's schemas as plain JSON Schema, under the document's own names. */
export class Library {
  readonly schemas = new Map<string, JsonSchema>();
  readonly #places = new Map<string, Reporter>();
  readonly #normalizer: Normalizer;

  constructor({ openapi, components }: OpenApiSpec, root: Reporter) {
    const specs = new Map(Object.entries(components?.schemas ?? {}));
    this.#normalizer = new Normalizer(new Discriminators(specs), /^3\.1/.test(String(openapi)));
    for (const [name, spec] of specs) {
      const where = root.at('components', 'schemas', name);
      for (const [key, schema] of this.#normalizer.named(name, spec, where)) {
        this.schemas.set(key, schema);
        this.#places.set(key, where.key);
      }
    }
    const done = new Set<string>();
    for (const name of this.schemas.keys()) this.#cutCycles(name, [], done);
    this.#checkDefaults();
  }

  /** Normalizes an inline schema of an operation. */
  plain(spec: SchemaSpec | undefined, where: Reporter): JsonSchema {
    const schema = this.#normalizer.plain(spec, where);
    this.#checkDefaults();
    return schema;
  }

  placeOf(name: string): Reporter | undefined {
    return this.#places.get(name);
  }

  /** The schemas that a value must match: `schema`, with its `$ref` and `allOf` followed. */
  certain(schema: unknown): JsonSchema[] {
    return partsOf(schema, this.#resolve);
  }

  /** Those of `certain`, and the branches of unions. */
  possible(schema: unknown): JsonSchema[] {
    return partsOf(schema, this.#resolve, UNIONS);
  }

  readonly #resolve = (reference: string): JsonSchema | undefined =>
    this.schemas.get(refName(reference));

  /**
   * Validation would never end for a schema that refers to itself with no property or item between.
   */
  #cutCycles(name: string, trail: readonly string[], done: Set<string>): void {
    if (done.has(name)) return;
    const path = [...trail, name];
    const visit = (schema: JsonSchema, keyword?: string): void => {
      const target = schema.$ref === undefined ? undefined : refName(schema.$ref);
      if (target !== undefined && path.includes(target)) {
        const message =
          'This schema leads back to itself with no property or item in between, so that reference has no effect.';
        this.placeOf(name)?.report(
          'openapi/ignored',
          message,
          'Remove the $ref that closes the cycle.',
        );
        delete schema.$ref;
        if (keyword === 'anyOf' || keyword === 'oneOf') schema.not = {};
      } else if (target !== undefined) this.#cutCycles(target, path, done);
      for (const [key, part] of subschemasOf(schema)) if (IN_PLACE.test(key)) visit(part, key);
    };
    visit(this.schemas.get(name) ?? {});
    done.add(name);
  }

  /** Drops each default that fails its own schema, since it would make a valid request fail. */
  #checkDefaults(): void {
    for (const { schema, where } of this.#normalizer.defaults.splice(0)) {
      const reason = misfit(schema.default, this.#standalone(schema, DEFAULT_DEPTH));
      if (!reason) continue;
      const message = `The default does not match its own schema, so it is not used: ${reason}.`;
      where.report('openapi/ignored', message, 'Change the default, or the schema.');
      delete schema.default;
    }
  }

  #standalone(schema: JsonSchema, depth: number): JsonSchema {
    return mapSchema(schema, ({ $ref, title, description, examples, ...rest }) => {
      const target = $ref !== undefined && depth > 0 && this.#resolve($ref);
      if (!target) return rest;
      return { ...rest, allOf: [...(rest.allOf ?? []), this.#standalone(target, depth - 1)] };
    });
  }
}
