import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { build, check, init, regenerate } from '../../src/index.js';
import { parseSpecs } from '../../src/spec/index.js';
import { modelOf } from '../support/openapi/support.js';
import { Project } from '../support/project.js';

const ROOT = `openapi: 3.1.0
paths:
  /pets:
    $ref: paths/pets.yaml
components:
  schemas:
    Animal: { $ref: ./schemas/pet.yaml }
`;
const FILES = {
  'paths/pets.yaml': `post:
  parameters:
    - $ref: '../common%20parts.json#/limit'
  requestBody:
    content: { application/json: { schema: { $ref: ../schemas/pet.yaml } } }
  responses: { 204: { description: Done } }
`,
  'schemas/pet.yaml': `properties:
  friend: { $ref: '#' }
  tag: { $ref: '#/$defs/Tag' }
  age: { $ref: '#years' }
$defs:
  Tag: { type: string, maxLenght: 3 }
  Age: { $anchor: years, type: number }
`,
  'common parts.json':
    '{ "limit": { "name": "limit", "in": "query", "schema": { "type": "boolean" } } }',
};
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

describe('references', () => {
  test('lead through local files, and a diagnostic names the file that it is in', () => {
    const { service, found } = modelOf(ROOT, FILES);
    expect(found).toEqual(['openapi/ignored schemas/pet.yaml:6:24']);
    expect(service.schemas).toEqual({
      Animal: { properties: { friend: ref('Animal'), tag: ref('Tag'), age: ref('Age') } },
      Tag: { type: 'string' },
      Age: { type: 'number' },
    });
    expect(service.operations).toMatchObject([
      { parameters: [{ name: 'limit' }], body: { content: [{ schema: ref('Animal') }] } },
    ]);
  });

  test('the snapshot is self-contained and equivalent', () => {
    const { specs } = modelOf(ROOT, FILES);
    expect([...specs.snapshot.keys()]).toEqual(['transformations.yaml', 'openapi.yaml']);
    const again = parseSpecs(specs.snapshot).specs!;
    expect(JSON.stringify(again.openapi!.data)).toBe(JSON.stringify(specs.openapi!.data));
  });

  test.each([
    ['https://example.invalid/pet.yaml', 'remote-reference'],
    ['//example.invalid/pet.yaml', 'remote-reference'],
    ['file:///pet.yaml', 'remote-reference'],
    ['/pet.yaml', 'remote-reference'],
    ['missing.yaml', 'broken-reference'],
    ['#/components/constructor', 'broken-reference'],
    ['#/paths/~1pets', 'broken-reference'],
    ['#/openapi', 'broken-reference'],
  ])('%s is rejected', (reference, code) => {
    const { found } = modelOf(`openapi: 3.0.0\npaths:\n  /pets:\n    $ref: '${reference}'\n`);
    expect(found).toEqual([`openapi/${code} openapi.yaml:4:11`]);
  });
});

test.each([
  ['openapi: 3.2.0', 'openapi/version openapi.yaml:1:10'],
  ['swagger: "1.2"', 'openapi/version openapi.yaml:1:10'],
  ['- a list', 'openapi/version openapi.yaml:1:1'],
  ['openapi: 3.0.0\npaths: []', 'openapi/invalid openapi.yaml:2:8'],
  ['openapi: 3.0.0\nsecurity:', 'openapi/invalid openapi.yaml:2:1'],
  ['openapi: 3.0.0\nsecurty: []', 'openapi/ignored openapi.yaml:2:1'],
  [
    'openapi: 3.0.0\npaths: { /a: { parameters: [{ in: query }] } }',
    'openapi/invalid openapi.yaml:2:29',
  ],
])('%j is reported at its place', (text, expected) => {
  expect(modelOf(text).found).toEqual([expected]);
});

test('Swagger 2.0 gives the same model, with diagnostics at its own lines', () => {
  const { service, found } = modelOf(`swagger: '2.0'
basePath: /v2
parameters:
  ids: { name: ids, in: query, type: array, items: { type: number } }
paths:
  /pets:
    post:
      parameters:
        - { name: pet, in: body, schema: { type: string, format: odd } }
        - $ref: '#/parameters/ids'
        - { name: q, in: query, type: string, format: odder }
      responses:
        200: { description: Fine, schema: { type: number, format: oddest } }
    put:
      consumes: [multipart/form-data]
      parameters:
        - { name: photo, in: formData, type: file }
        - { name: tags, in: formData, type: array, items: { type: string } }
      responses: { 200: { description: Fine, schema: { $ref: '#/definitions/Page«Pet»' } } }
definitions:
  Page«Pet»: { type: object, x-nullable: true, maxItem: 1 }
`);
  expect(found.toSorted()).toEqual([
    'field/unknown-format openapi.yaml:11:55',
    'field/unknown-format openapi.yaml:13:67',
    'field/unknown-format openapi.yaml:9:66',
    'openapi/ignored openapi.yaml:21:48',
  ]);
  const [post, put] = service.operations;
  expect(post).toMatchObject({
    path: '/v2/pets',
    parameters: [{ name: 'ids', style: 'form', explode: false }, { name: 'q' }],
    body: { content: [{ mediaType: 'application/json' }] },
    responses: [{ content: [{ mediaType: 'application/json' }] }],
  });
  expect(put!.body!.content).toMatchObject([
    {
      encoding: { tags: { explode: false } },
      schema: { properties: { photo: { format: 'binary' } } },
    },
  ]);
  expect(service.schemas).toEqual({ PagePet: { type: ['object', 'null'] } });
});

test('a Swagger list that OpenAPI 3 cannot describe is text, and never split at commas', () => {
  const list = 'type: array, items: { type: integer }, default: [1], collectionFormat';
  const { service, found } = modelOf(`swagger: '2.0'
paths:
  /a/{p}:
    parameters:
      - { name: p, in: path, required: true, ${list}: ssv }
    get:
      parameters:
        - { name: h, in: header, ${list}: pipes }
        - { name: t, in: query, ${list}: tsv }
        - { name: q, in: query, ${list}: pipes }
      responses:
        204: { description: Fine, headers: { X-A: { ${list}: pipes } } }
`);
  // The response's header has the same warning as h, and is counted there.
  expect(found.map((each) => each.replace(/:\d+$/, '')).sort()).toEqual(
    [5, 8, 9].map((line) => `openapi/unchecked openapi.yaml:${line}`),
  );
  const { parameters, responses } = service.operations[0]!;
  const types = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema.type]));
  expect(types).toEqual({ p: 'string', h: 'string', t: 'string', q: 'array' });
  expect(responses[0]!.headers!['X-A']!.schema).toEqual({ type: 'string' });
});

test.each(['body, schema: {}', 'formData, type: string'])(
  'a Swagger operation with a body and a parameter in: %s is rejected',
  (second) => {
    const { found } = modelOf(`swagger: '2.0'
paths:
  /a:
    post:
      parameters:
        - { name: a, in: body, schema: {} }
        - { name: b, in: ${second} }
`);
    expect(found).toEqual(['openapi/invalid openapi.yaml:7:26']);
  },
);

describe('init --from', () => {
  const design = (files: Record<string, string>) =>
    new Project(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`design/${name}`, text])),
    );

  test('keeps the layout of the files, and the version no longer needs them', async () => {
    const project = design({ 'api.yaml': ROOT, ...FILES });
    const cwd = project.dir;
    await init({ cwd, from: 'design/api.yaml' });
    expect(project.read('specs/openapi.yaml')).toBe(ROOT);
    const { diagnostics } = await build({ cwd });
    expect(diagnostics.map(({ location }) => location?.file)).toEqual(['specs/schemas/pet.yaml']);

    project.replace('specs/schemas/pet.yaml', 'type: number', 'type: string');
    const changed = (await check({ cwd })).diagnostics.filter(
      ({ severity }) => severity === 'error',
    );
    expect(changed).toMatchObject([
      { code: 'check/specs-changed', location: { file: 'specs/schemas/pet.yaml' } },
    ]);
    fs.rmSync(project.path('specs'), { recursive: true });
    expect((await regenerate({ cwd })).changes).toEqual([]);
  });

  test('joins files that lie outside its folder, and sets auth up for an API key', async () => {
    const project = design({
      'v1/api.yaml': `${ROOT.replace(/(?<=\$ref: )/g, '../')}  securitySchemes:
    key: { type: apiKey, in: header, name: api_key }
security: [{ key: [] }]`,
      ...FILES,
    });
    await init({ cwd: project.dir, from: 'design/v1/api.yaml' });
    expect(Object.keys(project.contents('specs'))).toEqual([
      'effects.yaml',
      'openapi.yaml',
      'transformations.yaml',
    ]);
    const transformations = { 'transformations.yaml': project.read('specs/transformations.yaml') };
    const { service } = modelOf(project.read('specs/openapi.yaml'), transformations);
    expect(service.operations.map(({ access }) => access)).toEqual(['authenticated']);
  });

  test.each(['https://example.invalid/api.yaml', 'design/api.yaml'])(
    'rejects %s and writes nothing',
    async (from) => {
      const project = design({ 'api.yaml': ROOT });
      await expect(init({ cwd: project.dir, from })).rejects.toMatchObject({ exitCode: 2 });
      expect(project.has('specs')).toBe(false);
    },
  );
});
