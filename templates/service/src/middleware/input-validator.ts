import { Ajv2020, type ValidateFunction } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import type { Endpoint } from '../api/http/endpoint.js';
import type { Decoded } from '../api/http/input.js';
import type { FieldProblem } from '../runtime/service-error.js';
import type { Schema, Schemas } from '../schema/schema.js';
import { withErrors } from './input-problems.js';
import { addNamedSchemas } from './named-schemas.js';
import { canonicalJson } from './common/canonical.js';

const PARTS = {
  path: 'params',
  query: 'query',
  header: 'headers',
  cookie: 'cookies',
} as const;

type Check = [where: keyof typeof PARTS, validate: ValidateFunction];

/** Checks decoded input. An operation's schemas are compiled on its first request. */
export class InputValidator {
  readonly #checks = new Map<Endpoint, Check[]>();
  #ajv: Ajv2020 | undefined;

  /** Those that decoding found, and then those of the schemas. */
  problemsOf({ endpoint, input, bodySchema, problems: decoding }: Decoded): FieldProblem[] {
    const ajv = (this.#ajv ??= createAjv(endpoint.schemas));
    let checks = this.#checks.get(endpoint);
    if (!checks) this.#checks.set(endpoint, (checks = parameterChecks(endpoint, ajv)));
    let problems = decoding;
    for (const [where, validate] of checks) {
      if (!validate(input[PARTS[where]])) problems = withErrors(problems, where, validate.errors);
    }
    if (!bodySchema || input.body === undefined) return problems;
    // Ajv keeps what it has compiled, by the schema's identity.
    const validate = ajv.compile(bodySchema);
    return validate(input.body) ? problems : withErrors(problems, 'body', validate.errors);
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
    // Binary fractions would make 19.99 no multiple of 0.01.
    multipleOfPrecision: 8,
  });
  formats.default(ajv);
  ajv.addKeyword({ keyword: 'bytes', validate: isFileWithin, errors: false });
  // Ajv's own compares each pair of items, so that one long list could stall the process.
  ajv.removeKeyword('uniqueItems').addKeyword({
    keyword: 'uniqueItems',
    type: 'array',
    validate: (wanted: boolean, items: unknown[]) => !wanted || areDistinct(items),
    errors: false,
    error: { message: 'must NOT have duplicate items' },
  });
  const isDate = ajv.compile({ format: 'date' });
  // RFC 3339 to the letter, and within what both databases can compare as a point in time.
  const exact =
    /^(?!0000)\d{4}-\d\d-\d\dT([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,9})?(Z|[+-](0\d|1[0-4]):[0-5]\d)$/;
  ajv.addFormat('date-time', (text) => exact.test(text) && isDate(text.slice(0, 10)));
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
  const keys = items.map((item) => (item instanceof Blob ? item : canonicalJson(item)));
  return new Set(keys).size === items.length;
}
