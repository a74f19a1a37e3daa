import { Ajv2020, type ErrorObject, type ValidateFunction } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import type { Schema, Schemas } from '../api/http/contract.js';
import type { Endpoint } from '../api/http/endpoint.js';
import type { Decoded } from '../api/http/input.js';
import type { FieldProblem } from '../runtime/service-error.js';

const PARTS = {
  path: 'params',
  query: 'query',
  header: 'headers',
  cookie: 'cookies',
  body: 'body',
} as const;

type Check = [where: FieldProblem['in'], validate: ValidateFunction];

/** Checks decoded input. An operation's schemas are compiled on its first request. */
export class InputValidator {
  readonly #checks = new Map<Endpoint, Check[]>();
  #ajv: Ajv2020 | undefined;

  problemsOf({ endpoint, input }: Decoded): FieldProblem[] {
    let checks = this.#checks.get(endpoint);
    if (!checks) this.#checks.set(endpoint, (checks = this.#compile(endpoint)));
    let problems: FieldProblem[] = [];
    for (const [where, validate] of checks) {
      const value = input[PARTS[where]];
      if (value === undefined || validate(value)) continue;
      problems = problems.concat((validate.errors ?? []).map((error) => problemFor(where, error)));
    }
    return problems;
  }

  #compile({ contract: { parameters = [], body }, schemas }: Endpoint): Check[] {
    const ajv = (this.#ajv ??= createAjv(schemas));
    const checks = [...new Set(parameters.map((each) => each.in))].map((where): Check => {
      const here = parameters.filter((each) => each.in === where);
      const schema: Schema = {
        properties: Object.fromEntries(here.map((each) => [each.name, each.schema])),
        required: here.filter((each) => each.required).map((each) => each.name),
      };
      return [where, ajv.compile(schema)];
    });
    return body ? [...checks, ['body', ajv.compile(body.schema)]] : checks;
  }
}

function createAjv(schemas: Schemas): Ajv2020 {
  const ajv = new Ajv2020({
    allErrors: true,
    ownProperties: true,
    // The schemas were checked when the service was generated.
    strict: false,
    validateSchema: false,
    logger: false,
    // Binary fractions would make 19.99 no multiple of 0.01.
    multipleOfPrecision: 8,
  });
  formats.default(ajv);
  const isDate = ajv.compile({ format: 'date' });
  // RFC 3339 to the letter, and within what both databases can compare as a point in time.
  const exact =
    /^(?!0000)\d{4}-\d\d-\d\dT([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,9})?(Z|[+-](0\d|1[0-4]):[0-5]\d)$/;
  ajv.addFormat('date-time', (text) => exact.test(text) && isDate(text.slice(0, 10)));
  for (const [name, schema] of Object.entries(schemas)) ajv.addSchema(schema, name);
  return ajv;
}

function problemFor(where: FieldProblem['in'], error: ErrorObject): FieldProblem {
  const params = error.params as Record<string, unknown>;
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const at = (message: string, key?: unknown): FieldProblem => ({
    in: where,
    field: (typeof key === 'string' ? [...path, key] : path).join('.'),
    message,
  });
  switch (error.keyword) {
    case 'required':
      return at('is required', params.missingProperty);
    case 'additionalProperties':
      return at('is not a field that can be sent', params.additionalProperty);
    case 'unevaluatedProperties':
      return at('is not a field that can be sent', params.unevaluatedProperty);
    case 'enum':
      return at(`must be one of ${JSON.stringify(params.allowedValues)}`);
    case 'type':
      return at(`must be ${[params.type].flat().join(' or ')}`);
    default:
      return at(error.message ?? 'is not valid');
  }
}
