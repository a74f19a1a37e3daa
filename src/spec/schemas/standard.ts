import { closed, errorMessage, flag, listOf, mapOf, specFile, text, type Schema } from './parts.js';

export const ID_PATTERN = '^(?=.{1,40}$)[a-z][a-z0-9]*([_-][a-z0-9]+)*$';

const matching = (pattern: string, description?: string): Schema => ({
  ...text(description),
  pattern,
});

/** Printable ASCII, so that it can be sent. */
const headerValue = { type: 'string', pattern: '^[ -~]*$' };
const errorStatus = { type: 'integer', minimum: 400, maximum: 599 };

const neighbours = (description: string): Schema => ({
  description: `${description} A list of ids, or the reason for each by its id.`,
  type: ['array', 'object'],
  items: text(),
  additionalProperties: text(),
});

const error = closed(
  {
    code: matching('^[A-Za-z][\\w./-]*$', 'Alone, it refers to an error that exists already.'),
    http_status: errorStatus,
    message: errorMessage,
  },
  { required: ['code'] },
);

const requestHeader = closed(
  {
    name: text("{key} stands for that key's value in the config."),
    description: text(),
    required: flag(),
  },
  { required: ['name'] },
);

const variable = closed(
  { name: matching('^[A-Za-z_]\\w*$'), description: text(), example: text() },
  { required: ['name'] },
);

const probe = closed(
  {
    name: text('What it shows, such as: rejects a request with no tenant.'),
    for: { description: 'By default, every operation.', enum: ['reads', 'writes'] },
    headers: mapOf(
      { ...headerValue, type: ['string', 'null'] },
      'Changes to a valid request. null leaves a header out.',
    ),
    claims: mapOf({}, "Changes to the caller's claims."),
    expect: closed(
      {
        error: text('The code of the error.'),
        status: { type: 'integer', minimum: 200, maximum: 599 },
        headers: mapOf({ type: ['string', 'boolean'] }, 'A value, or whether there is one.'),
      },
      { minProperties: 1 },
    ),
  },
  { required: ['name', 'expect'] },
);

export const standardSchema = specFile(
  'stdgen standard.yaml',
  {
    id: { ...matching(ID_PATTERN), examples: ['tenant', 'audit_trail'] },
    summary: text(),
    transforms: text('For the report, such as: Request → TenantRequest.'),
    config: mapOf({ type: 'object' }, 'The JSON Schema of each key.'),
    required_config: listOf(text(), 'The keys that a service must set.'),
    inside: neighbours('The standards that must run before this one.'),
    outside: neighbours('The standards that must run after this one.'),
    per_route: flag('Runs once a route has matched, and so not for an unknown path.'),
    system_routes: flag('Also applies to /health, /metrics and the API docs.'),
    errors: listOf(error, 'The errors that it can respond with.'),
    headers: closed({
      request: listOf(requestHeader, 'Those that it reads, for openapi.json.'),
      response: listOf(text(), 'Those that it sets, which other origins may then read.'),
    }),
    env: mapOf(text(), 'The description of each export that becomes a property of Env.'),
    packages: mapOf(text(), 'The version range of each npm package that it imports.'),
    variables: listOf(variable, 'The environment variables that it reads, for .env.example.'),
    test: closed(
      {
        headers: mapOf(headerValue),
        claims: mapOf({}),
        variables: mapOf(text()),
        env: mapOf({}, 'What it sets on Env for such a request. The plain service gets these.'),
      },
      { description: 'What the generated tests and verify need to get past it.' },
    ),
    probes: listOf(probe, 'What verify tries on each operation that it applies to.'),
  },
  { required: ['id'] },
);
