import { Ajv2020, type ValidateFunction } from 'ajv/dist/2020.js';
import type { Endpoint } from '../../engine/http/endpoint.js';
import type { Decoded } from '../../engine/http/input.js';
import { isMultipleOf } from '../../engine/http/numbers.js';
import { canonicalJson } from '../../engine/pipeline/canonical.js';
import type { FieldProblem } from '../../engine/runtime/service-error.js';
import type { Schema, Schemas } from '../../engine/schema/schema.js';
import { addDecimals } from './decimals.js';
import { addFormats } from './formats.js';
import { limitErrors } from './limits.js';
import { addNamedSchemas } from './named-schemas.js';
import { withErrors } from './problems.js';

const PARTS = { path: 'params', query: 'query', header: 'headers', cookie: 'cookies' } as const;

type Check = [where: keyof typeof PARTS, validate: ValidateFunction];

/** Checks decoded input. An operation's schemas are compiled on its first request. */
export class InputValidator {
  readonly #checks = new Map<Endpoint, Check[]>();
  #ajv: Ajv2020 | undefined;

  /** Adds the problems of the schemas to those that decoding found. */
  check(decoded: Decoded): void {
    const { endpoint, input, bodySchema, batch } = decoded;
    const ajv = (this.#ajv ??= createAjv(endpoint.schemas));
    let checks = this.#checks.get(endpoint);
    if (!checks) this.#checks.set(endpoint, (checks = parameterChecks(endpoint, ajv)));
    for (const [where, validate] of checks) {
      if (validate(input[PARTS[where]])) continue;
      decoded.problems = withErrors(decoded.problems, where, validate.errors);
    }
    if (batch) {
      for (const item of batch.items) {
        item.problems = this.withBody(item.problems, item.value, batch.itemSchema);
      }
    } else if (bodySchema && input.body !== undefined) {
      decoded.problems = this.withBody(decoded.problems, input.body, bodySchema);
    }
  }

  /** Adds the problems of a body, for a request that `check` has seen. */
  withBody(known: FieldProblem[], body: unknown, schema: Schema): FieldProblem[] {
    // Ajv keeps what it has compiled, by the schema's identity.
    const validate = (this.#ajv as Ajv2020).compile(schema);
    return validate(body) ? known : withErrors(known, 'body', validate.errors);
  }
}

function parameterChecks({ contract: { parameters = [] } }: Endpoint, ajv: Ajv2020): Check[] {
  return [...new Set(parameters.map((each) => each.in))].map((where): Check => {
    const here = parameters.filter((each) => each.in === where);
    const schema: Schema = {
      properties: Object.fromEntries(here.map((each) => [each.name, each.schema])),
      required: here.filter((each) => each.required).map((each) => each.name),
    };
    return [where, ajv.compile(schema)];
  });
}

function createAjv(schemas: Schemas): Ajv2020 {
  const ajv = new Ajv2020({
    allErrors: true,
    ownProperties: true,
    discriminator: true,
    // The schemas were checked when the service was generated.
    strict: false,
    validateSchema: false,
    logger: false,
  });
  limitErrors(ajv);
  addFormats(ajv);
  addDecimals(ajv);
  // Ajv's own keyword uses floating point, in which 19.99 is not a multiple of 0.01.
  ajv.removeKeyword('multipleOf').addKeyword({
    keyword: 'multipleOf',
    type: 'number',
    validate: (step: number, value: number) => isMultipleOf(value, step),
    errors: false,
    error: { message: ({ schema }) => `must be multiple of ${String(schema)}` },
  });
  ajv.addKeyword({
    keyword: 'commaList',
    type: 'string',
    validate: (choices: string[], text: string) =>
      text.split(',').every((item) => choices.includes(item)),
    errors: false,
    error: { message: ({ schema }) => `must be one of ${JSON.stringify(schema)}` },
  });
  ajv.addKeyword({ keyword: 'bytes', validate: isFileWithin, errors: false });
  // Ajv's own compares each pair of items, so that one long list could stall the process.
  ajv.removeKeyword('uniqueItems').addKeyword({
    keyword: 'uniqueItems',
    type: 'array',
    validate: (wanted: boolean, items: unknown[]) => !wanted || areDistinct(items),
    errors: false,
    error: { message: 'must NOT have duplicate items' },
  });
  addNamedSchemas(ajv, schemas);
  return ajv;
}

function isFileWithin(
  { min = 0, max = Infinity }: NonNullable<Schema['bytes']>,
  value: unknown,
): boolean {
  return value instanceof Blob && value.size >= min && value.size <= max;
}

function areDistinct(items: readonly unknown[]): boolean {
  // Two sets, so that the string "[]" differs from an empty array.
  const [structures, others] = [new Set<string>(), new Set<unknown>()];
  return items.every((item, index) => {
    if (typeof item !== 'object' || item instanceof Blob) others.add(item);
    else structures.add(canonicalJson(item));
    return structures.size + others.size > index;
  });
}
