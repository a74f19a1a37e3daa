import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { build, StdgenError } from '../../src/index.js';
import { builtProject, projectWith } from '../support/build.js';
import { start, type RunningService } from '../support/service.js';
import { typeErrors } from '../support/type-errors.js';
import { User } from '../support/users.js';

const TEXT =
  'it\'s "quoted" `${x}` {{x}} */ \\ \n// <<< STANDARDIZATION:IMPORTS:END >>>\u2028</script>\'); drop table x; --';
const FIELD_NAMES = [
  'class',
  'order',
  'constructor',
  'toString',
  'select',
  'xmin',
  'content-type',
  'größe',
  '名前',
];
const TYPE_NAMES = [
  'Request',
  'Error',
  'Promise',
  'Object',
  'Record',
  'Env',
  'Resource',
  'Row',
  'Class',
  'Constructor',
  'Store',
  'Hooks',
  'Index',
];

describe('awkward names and text', () => {
  const fields = Object.fromEntries(
    FIELD_NAMES.map((name) => [name, { type: 'string', optional: true, filter: true, sort: true }]),
  );
  const api = {
    service: { name: `../${TEXT}`, title: TEXT, description: TEXT },
    resources: {
      ...Object.fromEntries(
        TYPE_NAMES.map((name) => [name, { description: TEXT, roles: ['a b', "c'"], fields }]),
      ),
      Quote: {
        fields: {
          text: { enum: [TEXT, 'b'], default: TEXT, description: TEXT, pattern: '[`\'"/]|b' },
        },
      },
    },
    operations: Object.fromEntries(
      ['delete', 'err', 'operations', 'resource', 'constructor'].map((id) => [
        id,
        {
          route: `POST /requests/{request_id}/${id}`,
          within: 'Request',
          summary: TEXT,
          body: { [TEXT]: { type: 'string' } },
        },
      ]),
    ),
  };
  const effects = {
    error_types: ['Error', 'Object', 'DomainError'].map((id) => ({
      id,
      variants: [
        { name: 'Constructor', message: TEXT, payload: { class: 'String' } },
        { name: 'Default', description: TEXT },
      ],
    })),
    environment_types: [
      {
        id: 'Settings',
        fields: [{ name: 'class', type: 'String', default: TEXT, description: TEXT }],
      },
    ],
  };
  let dir: string;
  let service: RunningService;
  beforeAll(async () => {
    dir = (await builtProject({ api, effects })).service();
    service = await start(dir);
  });
  afterAll(() => service.stop());

  it('compile, and so do random specs, unless they are rejected with a position', async () => {
    const dirs = [dir];
    for (const spec of fc.sample(randomApi, { seed: 20_261_220, numRuns: 12 })) {
      const project = projectWith({ api: spec });
      const outcome = await build({ cwd: project.dir }).catch((error: unknown) => error);
      if (!(outcome instanceof Error)) dirs.push(project.service());
      else {
        expect(outcome).toBeInstanceOf(StdgenError);
        expect((outcome as StdgenError).diagnostics.filter(({ location }) => !location)).toEqual(
          [],
        );
        expect(project.has('artifacts/v1')).toBe(false);
      }
    }
    expect(dirs.length).toBeGreaterThan(6);
    expect(typeErrors(dirs)).toEqual([]);
  });

  it('are stored and returned under the same keys', async () => {
    const user = User.issued(service);
    const values = Object.fromEntries(FIELD_NAMES.map((name) => [name, `${name} ${TEXT}`]));
    const row = await user.create('/requests', values);
    expect(row).toMatchObject(values);
    const empty = await user.create('/errors', {});
    expect(FIELD_NAMES.map((name) => empty[name])).toEqual(FIELD_NAMES.map(() => null));
    for (const name of FIELD_NAMES) {
      const query = new URLSearchParams([
        [name, values[name]!],
        ['sort', `-${name}`],
      ]);
      expect((await user.call('GET', `/requests?${query}`)).data.items).toEqual([row]);
    }
  });

  it('stay text in defaults and in the API document', async () => {
    expect((await User.issued(service).create('/quotes', {})).text).toBe(TEXT);
    expect((await service.call('GET', '/openapi.json')).body.info).toMatchObject({
      title: TEXT,
      description: TEXT,
    });
  });
});

const text = fc.oneof(fc.constant(TEXT), fc.string({ unit: 'grapheme' }));
const fieldName = fc.oneof(
  fc.constantFrom(...FIELD_NAMES),
  fc.stringMatching(/^[a-z][a-z0-9_]{3,8}$/),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.record({
      type: fc.constantFrom('string', 'integer', 'number', 'boolean', ['string', 'number']),
      description: text,
    }),
    fc.record({ type: fc.constant('string'), default: text }),
    fc.record({
      enum: fc.uniqueArray(fc.oneof(text, fc.integer(), fc.boolean()), {
        minLength: 1,
        maxLength: 3,
      }),
    }),
    fc.record({ type: fc.constant('array'), items: tie('value') }),
    fc.record({
      properties: fc.dictionary(text, tie('value'), { maxKeys: 3 }),
      additionalProperties: fc.boolean(),
    }),
    fc.record({ oneOf: fc.array(tie('value'), { minLength: 1, maxLength: 2 }) }),
  ),
}));
const field = fc
  .tuple(value, fc.record({ optional: fc.boolean(), writeOnly: fc.boolean() }))
  .map(([schema, flags]) => ({ ...(schema as object), ...flags }));
const fieldsOf = fc.dictionary(fieldName, field, { maxKeys: 4 });
const resource = fc.record(
  { fields: fieldsOf, roles: fc.constant(['owner', 'guest']), description: text },
  { requiredKeys: ['fields'] },
);

const randomApi = fc
  .record({
    names: fc.uniqueArray(fc.constantFrom(...TYPE_NAMES, 'Crate', 'line_item', 'Sheep'), {
      minLength: 2,
      maxLength: 4,
    }),
    resources: fc.array(resource, { minLength: 4, maxLength: 4 }),
    nested: fc.boolean(),
    operation: fc.record(
      { body: fieldsOf, output: fieldsOf, access: fc.constant('public') },
      { requiredKeys: [] },
    ),
    accounts: fc.option(fc.record({ fields: fieldsOf }), { nil: undefined, freq: 2 }),
  })
  .map(({ names, resources, nested, operation, accounts }) => ({
    accounts,
    resources: Object.fromEntries(
      names.map((name, index) => {
        const { fields, ...rest } = resources[index]!;
        const link = { references: names.at(index - 1), optional: true };
        return [
          name,
          { ...rest, fields: { ...fields, link }, parent: nested ? names[index - 1] : undefined },
        ];
      }),
    ),
    operations: { act: { route: 'POST /act/{what}', ...operation } },
  }));
