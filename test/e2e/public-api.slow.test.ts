// An existing API with its own login, errors and scheme, served from OpenAPI and an api.yaml.
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { build, verify } from '../../src/index.js';
import { projectWith, SERVICE } from '../support/build.js';
import { databases } from '../support/postgres.js';
import { compile, start } from '../support/service.js';

const openapi = `
openapi: 3.0.3
info: { title: Journal, version: '1' }
servers: [{ url: /api }]
security: [{ token: [] }]
paths:
  /users:
    post:
      operationId: register
      security: []
      requestBody: &credentials
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [email, password]
              properties:
                email: { type: string, format: email }
                password: { type: string, minLength: 8 }
      responses:
        201: &user
          description: The user
          content: { application/json: { schema: { $ref: '#/components/schemas/User' } } }
        400: &error
          description: Rejected
          content: { application/json: { schema: { type: object } } }
  /users/login:
    post:
      operationId: login
      security: []
      requestBody: *credentials
      responses: { 200: *user, 403: *error }
  /entries:
    post:
      operationId: write
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: '#/components/schemas/Entry' } } }
      responses:
        201:
          description: The entry
          content: { application/json: { schema: { $ref: '#/components/schemas/Entry' } } }
components:
  securitySchemes: { token: { type: apiKey, in: header, name: Authorization } }
  schemas:
    User: { type: object, required: [email], properties: { email: { type: string }, token: { type: string } } }
    Entry: { type: object, required: [text], properties: { text: { type: string }, by: { type: string } } }
`;

const api = `
accounts: { routes: [] }
resources:
  Entry: { parent: User, routes: [], fields: { text: { type: string } } }
`;

const errors = `import type { ErrorInfo } from 'stdgen/standard';
export const schema = { type: 'object', required: ['errors'], properties: { errors: { type: 'array' } } };
export default ({ message }: ErrorInfo): object => ({ errors: [message] });`;

const operation = (id: string, code: string) => [
  `operations/${id}.ts`,
  `import { ok, type CustomOperation } from '../../domain/index.js';
export const ${id}: CustomOperation<'${id}'> = async (env, input) => {
  ${code}
};`,
];

const variants = [
  { name: 'Invalid', code: 'validation/failed', http_status: 400, message: 'is invalid' },
  { name: 'Taken', code: 'resource/conflict', http_status: 400, message: 'is taken' },
  { name: 'Wrong', code: 'auth/invalid_credentials', http_status: 403, message: 'is wrong' },
];

const project = projectWith({
  standards: [
    { id: 'auth', config: { scheme: 'Token' } },
    { id: 'error_handler', config: { format: './errors.ts' } },
    { id: 'response_format', config: { wrap: 'none' } },
    'validation',
  ],
  effects: { error_types: [{ id: 'ApiError', variants }] },
  api,
  custom: Object.fromEntries([
    operation('register', 'return ok(await env.accounts.create(input.body));'),
    operation(
      'login',
      `const { user, tokens } = await env.accounts.login(input.body.email, input.body.password);
      return ok({ ...user, token: tokens.access_token });`,
    ),
    operation(
      'write',
      `const { text } = await env.store.entry.insert({ user_id: input.caller.id, text: input.body.text });
      return ok({ text, by: (await env.accounts.find(input.caller.id))?.email });`,
    ),
  ]),
});

beforeAll(async () => {
  project.write('specs/openapi.yaml', openapi);
  project.write('specs/errors.ts', errors);
  expect((await build({ cwd: project.dir })).diagnostics).toEqual([]);
  await compile(project.service());
});

for (const { name, available, freshUrl } of databases) {
  it.skipIf(!available)(`has exactly its own bodies and statuses on ${name}`, async () => {
    const service = await start(project.service(), { DATABASE_URL: await freshUrl() });
    onTestFinished(async () => void (await service.stop()));
    const post = async (path: string, json: object, authorization = '') => {
      const response = await service.call('POST', `/api${path}`, {
        json,
        headers: { authorization },
      });
      return [response.status, response.body];
    };
    const email = 'ann@example.com';
    const ann = { email, password: 'long enough' };

    expect(await post('/users', ann)).toEqual([201, { email }]);
    expect(await post('/users', ann)).toEqual([400, { errors: ['is taken'] }]);
    expect(await post('/users', { email })).toEqual([400, { errors: ['is invalid'] }]);
    const wrong = { email, password: 'not this one' };
    expect(await post('/users/login', wrong)).toEqual([403, { errors: ['is wrong'] }]);
    const [, { token }] = await post('/users/login', ann);
    const entry = { text: 'Rain' };
    expect(await post('/entries', entry, `Token ${token}`)).toEqual([201, { ...entry, by: email }]);
    expect(await post('/entries', entry, `Bearer ${token}`)).toEqual([
      401,
      { errors: ['Authentication is required'] },
    ]);
  });
}

it("publishes only the document's routes and schemas", () => {
  const { paths, components } = JSON.parse(project.read(`${SERVICE}/openapi.json`));
  expect(Object.keys(paths)).toEqual(['/api/users', '/api/users/login', '/api/entries', '/health']);
  expect(Object.keys(components.schemas)).toEqual(['User', 'Entry', 'Error.Body']);
});

it('passes its generated tests and verify', { timeout: 300_000 }, async () => {
  const { diagnostics } = await verify({ cwd: project.dir, runs: 3 });
  // Made-up credentials belong to no account.
  expect(diagnostics.map(({ message }) => message)).toEqual([
    'No request succeeded for login (403).',
  ]);
});
