import type { FieldProblem } from '../../runtime/service-error.js';
import type { Shape } from '../../schema/shape.js';
import type { Style } from '../contract.js';
import type { Fields } from '../fields.js';
import { bracketedValue } from './brackets.js';
import { isStructured, oneOrAll, shapeAt, TextValues } from './text-values.js';

const SEPARATORS: Readonly<Record<string, RegExp>> = {
  spaceDelimited: /%20|[ +]/,
  pipeDelimited: /%7C|\|/i,
};

/** Reads typed values from `name=value` fields: a query, cookies, a form or a matrix in a path. */
export class FieldReader {
  readonly #taken = new Set<string>();

  /** `declared` are the names that have a schema of their own. */
  constructor(
    private readonly fields: Fields,
    private readonly where: FieldProblem['in'],
    private readonly declared: Pick<ReadonlySet<string>, 'has'>,
    private readonly isEncoded = true,
  ) {}

  value(name: string, shape: Shape, { style, explode }: Style): unknown {
    const values = new TextValues(this.where, name, this.isEncoded);
    const prefix = `${name}[`;
    const isMember = (field: string): boolean => field.endsWith(']') && field.startsWith(prefix);
    const bracketed = isStructured(shape) ? this.#take(isMember) : [];
    const raws = this.fields.get(name);
    if (bracketed.length > 0) {
      if (raws) throw values.error('must not have both a value and members');
      return bracketedValue(bracketed, shape, values);
    }
    if (explode && style === 'form' && shape.types.has('object')) {
      const isOwn = raws && shape.properties.has(name);
      const spread = this.#take((field) => shapeAt(shape, field) !== undefined);
      if (isOwn) spread.push([name, raws]);
      if (spread.length > 0 && (isOwn || !raws)) return values.object(spread, shape);
    }
    if (!raws) return undefined;
    if (style === 'json') return values.json(raws, shape);
    if (explode !== false || style === 'deepObject') return values.repeated(raws, shape);
    const separator = this.#separator(style, shape);
    const read = raws.map((raw) => values.delimited(raw, separator, shape));
    return shape.types.has('array') ? read.flat() : oneOrAll(read);
  }

  /** The undeclared fields that `value` has not used. A generator, since there may be very many. */
  *rest(shape: Shape | undefined): Generator<[string, unknown]> {
    for (const [name, raws] of this.fields) {
      if (this.#taken.has(name) || this.declared.has(name)) continue;
      yield [name, new TextValues(this.where, name, this.isEncoded).repeated(raws, shape)];
    }
  }

  #take(isWanted: (field: string) => boolean): [string, readonly string[]][] {
    const taken: [string, readonly string[]][] = [];
    this.fields.forEach((raws, field) => {
      if (!isWanted(field) || this.#taken.has(field) || this.declared.has(field)) return;
      this.#taken.add(field);
      taken.push([field, raws]);
    });
    return taken;
  }

  /** An encoded comma is data, except in a list of non-strings: some clients encode every comma. */
  #separator(style: string | undefined, shape: Shape): string | RegExp {
    const separator = SEPARATORS[style ?? ''];
    if (separator) return this.isEncoded ? separator : style === 'pipeDelimited' ? '|' : ' ';
    const { types } = shape.items;
    return shape.types.has('array') && types.size > 0 && !types.has('string') ? /,|%2C/i : ',';
  }
}
