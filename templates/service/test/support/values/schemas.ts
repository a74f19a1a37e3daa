import { Ajv2020, type Options, type ValidateFunction } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { isMultipleOf } from '../../../src/engine/http/numbers.js';

/** JSON Schema 2020-12. Lists only the keywords that the tests read. */
export interface Schema {
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  examples?: unknown[];
  writeOnly?: boolean;
  not?: Schema;
  contentMediaType?: string;
  format?: string;
  pattern?: string;
  /** A decimal's number of places. */
  'x-scale'?: number;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  items?: Schema | boolean;
  prefixItems?: Schema[];
  contains?: Schema | boolean;
  minContains?: number;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  properties?: Record<string, Schema | boolean>;
  patternProperties?: Record<string, Schema | boolean>;
  additionalProperties?: Schema | boolean;
  propertyNames?: Schema | boolean;
  required?: string[];
  dependentRequired?: Record<string, string[]>;
  minProperties?: number;
  maxProperties?: number;
  allOf?: (Schema | boolean)[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  if?: Schema;
  then?: Schema;
  else?: Schema;
}

const REFERENCE = '#/components/schemas/';
const LAX: Options = { strict: false, validateSchema: false, ownProperties: true, logger: false };

/** The schemas of one OpenAPI document, which may refer to each other. */
export class Schemas {
  readonly #ajv = new Ajv2020(LAX);
  readonly #validators = new Map<string, ValidateFunction>();

  constructor(private readonly named: Record<string, Schema> = {}) {
    formats.default(this.#ajv);
    this.#ajv.removeKeyword('multipleOf').addKeyword({
      keyword: 'multipleOf',
      type: 'number',
      validate: (step: number, value: number) => isMultipleOf(value, step),
    });
    for (const [name, schema] of Object.entries(named)) {
      this.#ajv.addSchema(JSON.parse(withPlainReferences(schema)) as Schema, name);
    }
  }

  /** Why `value` is invalid, or undefined if it is valid. */
  validationError(value: unknown, schema: Schema | boolean): string | undefined {
    const text = withPlainReferences(schema);
    const validate = this.#validators.get(text) ?? this.#ajv.compile(JSON.parse(text) as Schema);
    this.#validators.set(text, validate);
    return validate(value) ? undefined : this.#ajv.errorsText(validate.errors, { dataVar: 'body' });
  }

  /** One schema with the keywords of `$ref` and `allOf` merged into it. */
  flat(schema: Schema | boolean, within: readonly string[] = []): Schema {
    if (typeof schema === 'boolean') return {};
    const { $ref, allOf = [], ...own } = schema;
    const parts = allOf.map((part) => this.flat(part, within));
    if ($ref && !within.includes($ref)) {
      parts.push(this.flat(this.named[$ref.slice(REFERENCE.length)] ?? {}, [...within, $ref]));
    }
    return parts.reduce(merged, own);
  }
}

/** Whether the property must be left out, as a read-only one must in a request. */
export function isAbsent({ not }: Schema): boolean {
  return not !== undefined && Object.keys(not).length === 0;
}

/** Ajv knows each named schema by its bare name. */
function withPlainReferences(schema: Schema | boolean): string {
  return JSON.stringify(schema).replaceAll(`"$ref":"${REFERENCE}`, '"$ref":"');
}

/** An approximate merge. Each generated value is still validated against the original schema. */
function merged(one: Schema, other: Schema): Schema {
  const both: Schema = { ...other, ...one };
  for (const key of ['minimum', 'minLength', 'minItems'] as const) {
    if (key in both) both[key] = Math.max(one[key] ?? -Infinity, other[key] ?? -Infinity);
  }
  for (const key of ['maximum', 'maxLength', 'maxItems'] as const) {
    if (key in both) both[key] = Math.min(one[key] ?? Infinity, other[key] ?? Infinity);
  }
  if (one.required && other.required) both.required = [...one.required, ...other.required];
  if (one.properties && other.properties) {
    const properties = new Map(Object.entries(one.properties));
    for (const [name, schema] of Object.entries(other.properties)) {
      const earlier = properties.get(name);
      properties.set(name, earlier === undefined ? schema : { allOf: [earlier, schema] });
    }
    both.properties = Object.fromEntries(properties);
  }
  return both;
}
