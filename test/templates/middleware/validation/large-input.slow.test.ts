import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { build } from '../../../../src/index.js';
import { builtProject, projectWith } from '../../../support/build.js';
import { start, transpile, type RunningService } from '../../../support/service.js';
import { User } from '../../../support/users.js';

const LIMIT = 1024 * 1024;
const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=128' };

const api = `
resources:
  Task:
    batch: true
    fields:
      title: { type: string }
      labels: { type: array, items: { type: string }, maxItems: 20, default: [] }
      tags: { type: array, items: { type: string }, default: [] }
      prefs: { type: object, additionalProperties: { type: array, items: { type: string } }, default: {} }
      steps:
        optional: true
        type: array
        items: { properties: { done: { readOnly: true }, note: {} } }
`;

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const text = { type: 'string' };
const listOf = (items: object, more = {}) => ({ type: 'array', items, ...more });
const objectOf = (properties: object, more = {}) => ({ type: 'object', properties, ...more });
const numbered = (prefix: string, schema: object) =>
  Object.fromEntries(Array.from({ length: 20 }, (_, index) => [prefix + index, schema]));
const required = numbered('needed', text);
const branches = (name: string) =>
  ['a', 'b'].map((tag) => objectOf({ next: listOf(ref(name)) }, { required: [tag] }));

const schemas = {
  Tree: { oneOf: branches('Tree') },
  Strict: { anyOf: branches('Strict'), properties: { a: {} }, unevaluatedProperties: false },
  Nest: { anyOf: [listOf(ref('Nest'), { minItems: 1 }), listOf(ref('Nest'), { minItems: 2 })] },
  Wide: objectOf(
    { ...required, ...numbered('filled', { default: {} }) },
    { required: Object.keys(required) },
  ),
  Body: objectOf(
    {
      // No body has this, so each is invalid whatever else it contains.
      missing: text,
      texts: listOf(text),
      mixed: listOf({ anyOf: [listOf(text), text, ref('Wide')] }),
      wide: listOf(ref('Wide')),
      sparse: listOf(objectOf(numbered('f', { default: {} }))),
      unique: listOf({}, { uniqueItems: true }),
      contains: { type: 'array', contains: ref('Tree') },
      not: { not: listOf(text) },
      cents: listOf({ type: 'number', multipleOf: 0.07 }),
      map: { type: 'object', additionalProperties: listOf({ anyOf: [text, { type: 'number' }] }) },
      names: { type: 'object', propertyNames: { maxLength: 1 }, patternProperties: { '': text } },
      tree: ref('Tree'),
      strict: ref('Strict'),
      nest: ref('Nest'),
      url: { type: 'string', format: 'url' },
      email: { type: 'string', format: 'email' },
      slow: { type: 'string', maxLength: 10, pattern: '^(a+)+$' },
      pairs: { type: 'object' },
    },
    { required: ['missing'], additionalProperties: false },
  ),
};
const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';
const encoding = { pairs: { explode: false }, cents: { explode: false } };
const content = {
  'application/json': { schema: ref('Body') },
  [FORM]: { schema: ref('Body'), encoding },
  [MULTIPART]: { schema: ref('Body') },
};
const document = {
  openapi: '3.1.0',
  info: { title: 'Large', version: '1' },
  servers: [{ url: '/api/v1' }],
  paths: {
    '/bodies': { post: { requestBody: { content }, responses: { 204: { description: '' } } } },
  },
  components: { schemas },
};

let services: RunningService[];
let owner: User, visitor: User;
let task: string;

beforeAll(async () => {
  const described = projectWith({ standards: ['validation'] });
  described.write('specs/openapi.json', JSON.stringify(document));
  await build({ cwd: described.dir });
  await transpile(described.service());
  const stored = await builtProject({ api, standards: ['auth', 'idempotency', 'validation'] });
  services = await Promise.all([stored, described].map((it) => start(it.service(), SMALL_HEAP)));
  [owner, visitor] = [User.issued(services[0]!), User.anonymous(services[1]!)];
  task = `/tasks/${(await owner.create('/tasks', { title: 'T' })).id}`;
});
afterAll(() => Promise.all(services.map((service) => service.stop('SIGKILL'))));

/** `unit` over and over, up to `size` bytes. Each `#` becomes a key that no other has. */
function fill(size: number, unit: string, separator = ','): string {
  const units: string[] = [];
  for (let length = 0; ;) {
    const next = unit.replaceAll('#', units.length.toString(36));
    length += next.length + separator.length;
    if (length > size) return units.join(separator);
    units.push(next);
  }
}

const nested = (open: string, core: string, close: string, depth: number) =>
  open.repeat(depth) + core + close.repeat(depth);
const list = (field: string, unit: string) => (size: number) =>
  `{"${field}":[${fill(size, unit)}]}`;
const map = (field: string, unit: string) => (size: number) => `{"${field}":{${fill(size, unit)}}}`;
const string = (field: string, start: string, unit: string) => (size: number) =>
  `{"${field}":"${start}${fill(size, unit, '')} "}`;
const longKey = (field: string, unit: string) => (size: number) =>
  `{"${field}":{"${'~/'.repeat(size / 4)}":[${fill(size / 2, unit)}]}}`;
const fields = (unit: string) => (size: number) => fill(size, unit, '&');
const part = (name: string, value: string) =>
  `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;

type Bodies = Record<string, (size: number) => string>;

const STORED: Bodies = {
  'too many labels': list('labels', '1'),
  'items of the wrong type': list('tags', '1'),
  'text with NUL': list('tags', '"\\u0000"'),
  'numbers that would be rounded': list('tags', '9007199254740993,1,1,1'),
  'unknown keys': (size) => `{${fill(size, '"#":1')}}`,
  'one long key': (size) => `{"${'k'.repeat(size)}":1}`,
  'errors below a long key': longKey('prefs', '1'),
  'NUL below a long key': longKey('prefs', '"\\u0000"'),
  'deep nesting': (size) => nested('[', '', ']', size / 2),
  'broken JSON': (size) => `{"tags":[${fill(size, '{}')}`,
};
const DESCRIBED: Bodies = {
  'no branch of a union': list('mixed', '{}'),
  'lists of wrong items': list('mixed', `[${fill(300, '1')}]`),
  'objects that lack members and have defaults': list('wide', '{}'),
  'objects that are all defaults': list('sparse', '{}'),
  'distinct items': list('unique', '{"#":1}'),
  'no item that it must contain': list('contains', '1'),
  'a list that it must not be': list('not', '""'),
  'multiples with large exponents': list('cents', '7e300,7e-2'),
  'a union below a long key': longKey('map', '1'),
  'many lists in a map': map('map', '"#":[[]]'),
  'bad names': map('names', '"#":1'),
  'a recursive union': (size) =>
    `{"tree":{"next":[${fill(size, nested('{"next":[', '{}', ']}', 29))}]}}`,
  'a recursive union that tracks members': (size) =>
    `{"strict":{"a":1,"next":[${fill(size, nested('{"a":1,"next":[', '{"a":1}', ']}', 29))}]}}`,
  'recursive lists': list('nest', nested('[', '', ']', 61)),
  'a long user in a URL': string('url', 'http://', ':'),
  'many hosts in a URL': string('url', 'http://', '@a.bc/'),
  'a long address': string('email', 'a@', 'a-'),
  'a slow pattern': string('slow', '', 'a'),
};
const FORMS: Bodies = {
  'unknown fields': fields('#'),
  'one name again and again': fields('wide'),
  'JSON in each field': fields('wide={}'),
  'wide brackets': fields('map[#]'),
  'deep brackets': fields(`pairs[#]${'[a]'.repeat(60)}`),
  'deep lists in brackets': fields(`pairs[#]${'[]'.repeat(60)}`),
  'endless brackets': (size) => `pairs${fill(size, '[]', '')}`,
  'delimited pairs': (size) => `pairs=${fill(size, '', ',')},`,
  'delimited numbers': (size) => `cents=${fill(size, '1')}`,
  'a long name with a bad escape': (size) => `${'k'.repeat(size)}%`,
};
const PARTS: Bodies = {
  'many parts': (size) => `${fill(size, part('#', ''), '')}--b--`,
  'a part with a long list': (size) => `${part('wide', `[${fill(size, '{}')}]`)}--b--`,
};

type Send = (body: string) => ReturnType<User['call']>;
const sender =
  (user: () => User, method: string, path: () => string, type = 'application/json'): Send =>
  (body) => {
    const headers = { 'content-type': type, 'idempotency-key': crypto.randomUUID() };
    return user().call(method, path(), undefined, { body, headers });
  };
const toOwner = (method: string, path: () => string, type?: string) =>
  sender(() => owner, method, path, type);
const toBodies = (type?: string) =>
  sender(
    () => visitor,
    'POST',
    () => '/bodies',
    type,
  );
const toTask = [
  toOwner('PUT', () => task),
  toOwner('PATCH', () => task),
  toOwner('PATCH', () => task, 'application/merge-patch+json'),
];
const toBatch = toOwner('POST', () => '/tasks/batch');

const shapes = (bodies: Bodies, ...senders: Send[]) =>
  Object.entries(bodies).map(([name, body]) => ({ name, body, senders }));

test.each([
  ...shapes(
    STORED,
    toOwner('POST', () => '/tasks'),
    ...toTask,
  ),
  ...shapes({ 'changed read-only members': list('steps', '{"done":1}') }, ...toTask),
  ...shapes({ 'too many items of a batch': list('items', '{"title":""},{}') }, toBatch),
  ...shapes(DESCRIBED, toBodies()),
  ...shapes(FORMS, toBodies(FORM)),
  ...shapes(PARTS, toBodies(`${MULTIPART}; boundary=b`)),
])('a large body gets a short 4xx on a small heap: $name', async ({ name, body, senders }) => {
  const largest = LIMIT - 200;
  const sizes = fc.integer({ min: 1000, max: largest / 4 }).map((size) => size * 4);
  await fc.assert(
    fc.asyncProperty(sizes, fc.constantFrom(...senders), async (size, send) => {
      const { status, text } = await send(body(size));
      expect([400, 413, 422]).toContain(status);
      expect(status === 413).toBe(text.includes('once it has its defaults'));
      expect(text.length).toBeLessThan(50_000);
    }),
    { seed: name.length, numRuns: 3, examples: [[largest, senders[0]!]], endOnFailure: true },
  );
});

test('each of 100 large items of a batch is judged alone', async () => {
  const bad = `{"title":"T","tags":[${fill(10_000, '1')}]}`;
  const { data } = await toBatch(`{"items":[${`${bad},`.repeat(98)}{"title":"T"},{"title":1}]}`);
  expect(data.results.map(({ status }: any) => status)).toEqual([...Array(98).fill(422), 201, 422]);
  expect(data.results[99].error.details).toMatchObject([{ field: 'title' }]);
});

test('both processes still serve', async () => {
  for (const service of services) expect((await service.call('GET', '/health')).status).toBe(200);
});
