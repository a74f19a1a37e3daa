import type { JsonSchema } from '../../json.js';
import type { Operation } from '../../model/operation.js';
import { refName } from '../../model/schema/build.js';
import { partsOf, propertiesOf, UNIONS } from '../../model/schema/parts.js';
import { sectionsOf } from '../sections.js';

/** Bounds recursive schemas. A deeper `Date` is sent with its time, and gets a 422. */
const MAX_DEPTH = 3;

/** Finds the inputs of `format: date`, for which the client sends a `Date` without its time. */
export class DatePaths {
  readonly #cache = Array.from({ length: MAX_DEPTH + 1 }, () => new Map<JsonSchema, string[]>());

  constructor(private readonly schemas: Readonly<Record<string, JsonSchema>>) {}

  /** Returns paths such as `query.due_on`. Array items have the path of their array. */
  of({ parameters, body }: Operation): string[] {
    const inParameters = sectionsOf(parameters).flatMap(([section, here]) =>
      here.flatMap(({ name, schema }) => this.#below(`${section}.${name}`, schema, 1)),
    );
    const inBody = body?.content.flatMap(({ schema }) => this.#below('body', schema, 0)) ?? [];
    return [...new Set([...inParameters, ...inBody])];
  }

  #below(prefix: string, schema: JsonSchema, depth: number): string[] {
    const cache = this.#cache[depth];
    if (!cache) return [];
    const suffixes = cache.get(schema) ?? this.#suffixes(schema, depth);
    cache.set(schema, suffixes);
    return suffixes.map((suffix) => prefix + suffix);
  }

  #suffixes(schema: JsonSchema, depth: number): string[] {
    const own = this.#parts(schema);
    const parts = [...own, ...own.flatMap(({ items }) => this.#parts(items))];
    const formats = parts.map(({ format }) => format);
    return [
      ...(formats.includes('date') && !formats.includes('date-time') ? [''] : []),
      ...propertiesOf(parts).flatMap(([name, part]) => this.#below(`.${name}`, part, depth + 1)),
    ];
  }

  #parts(schema: unknown): JsonSchema[] {
    return partsOf(schema, (reference) => this.schemas[refName(reference)], UNIONS);
  }
}
