import { invalid, ServiceError, type FieldProblem } from '../../runtime/service-error.js';
import type { Shape } from '../../schema/shape.js';
import { percentDecoded } from '../fields.js';
import { structureError } from '../json-body.js';
import { roundedInText, TOO_LONG } from '../numbers.js';
import { scalar } from '../parameters.js';
import { fieldName } from '../problems.js';

/** Parses the raw values of one parameter or field. Its errors name that parameter or field. */
export class TextValues {
  constructor(
    private readonly where: FieldProblem['in'],
    readonly name: string,
    private readonly isEncoded: boolean,
  ) {}

  decoded(raw: string): string {
    return this.isEncoded ? percentDecoded(raw, this.where, this.name) : raw;
  }

  /** One value. Delimited text cannot nest, so an object or array here is written as JSON. */
  member(raw: string, shape: Shape | undefined): unknown {
    const text = this.decoded(raw);
    if (!shape) return text;
    return isStructured(shape) && /^\s*[[{]/.test(text) && !shape.types.has('string')
      ? this.#parsed(text)
      : scalar(text, shape);
  }

  /** The values of a name that may occur several times. */
  repeated(raws: readonly string[], shape: Shape | undefined): unknown {
    if (!shape?.types.has('array')) return oneOrAll(raws.map((raw) => this.member(raw, shape)));
    const items = raws.map((raw) => this.member(raw, shape.items));
    const isFlat = shape.items.types.has('array') || !items.some(Array.isArray);
    return isFlat ? items : items.flat();
  }

  json(raws: readonly string[], shape: Shape): unknown {
    const values = raws.map((raw) => this.#parsed(this.decoded(raw)));
    return shape.types.has('array') && !Array.isArray(values[0]) && this.where === 'body'
      ? values
      : oneOrAll(values);
  }

  /** `3,4,5`; for an object `a,1,b,2`, or `a=1,b=2` if it is exploded. */
  delimited(raw: string, separator: string | RegExp, shape: Shape, explode = false): unknown {
    if (!isStructured(shape)) return this.member(raw, shape);
    const pieces = raw === '' ? [] : raw.split(separator);
    if (shape.types.has('array')) return pieces.map((piece) => this.member(piece, shape.items));
    const flat = explode ? pieces.flatMap((piece) => piece.split(/=(.*)/s, 2)) : pieces;
    if (flat.length === 1) return this.member(raw, shape);
    if (flat.length % 2 === 1 || (explode && flat.length !== 2 * pieces.length)) {
      throw this.error('must have a value for each name');
    }
    const members = new Map<string, string[]>();
    for (let index = 0; index < flat.length; index += 2) {
      const key = this.decoded(flat[index] ?? '');
      if (members.has(key)) throw this.error('must not repeat a name');
      members.set(key, [flat[index + 1] ?? '']);
    }
    return this.object([...members], shape);
  }

  object(pairs: readonly (readonly [string, readonly string[]])[], shape: Shape): unknown {
    const entries = pairs.map(([key, raws]) => [key, this.repeated(raws, shapeAt(shape, key))]);
    return checked(Object.fromEntries(entries));
  }

  error(message: string): ServiceError {
    const field = fieldName([this.name]);
    return new ServiceError(invalid([{ in: this.where, field, message, code: 'wrong_format' }]));
  }

  #parsed(text: string): unknown {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw this.error('must be JSON');
    }
    if (roundedInText(text).size > 0) throw this.error(TOO_LONG);
    return checked(value);
  }
}

export function isStructured({ types }: Shape): boolean {
  return types.has('array') || types.has('object');
}

export function shapeAt(shape: Shape | undefined, key: string): Shape | undefined {
  return shape?.properties.get(key) ?? shape?.others;
}

/** Applies the depth and key checks of a JSON body. */
export function checked(value: unknown): unknown {
  const error = structureError(value);
  if (error) throw error;
  return value;
}

export function oneOrAll(values: readonly unknown[]): unknown {
  return values.length === 1 ? values[0] : values;
}
