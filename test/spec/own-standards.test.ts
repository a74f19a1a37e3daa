import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { apiDiff } from '../../src/diff/index.js';
import { generateMiddleware } from '../../src/generate/app.js';
import { generateService } from '../../src/generate/index.js';
import { build } from '../../src/index.js';
import { buildModel } from '../../src/model/index.js';
import { parseSpecs, readSpecs } from '../../src/spec/index.js';
import { RESERVED_IDS, RESERVED_VALUES } from '../../src/spec/own/clashes.js';
import { standards } from '../../src/standards/registry.js';
import { CoreEnv } from '../../templates/service/src/engine/resources/core-env.js';
import { Project, REPO } from '../support/project.js';

const PASS = 'export default () => (req, res, next) => next();\n';
const SPEC = 'standards: [./a]\ntransformations: [{ id: a }]\n';
const API = 'operations: { ping: { route: GET /ping } }';

function load(files: Record<string, string>) {
  const all = {
    'transformations.yaml': SPEC,
    'a/standard.yaml': 'id: a\n',
    'a/middleware.ts': PASS,
  };
  const read = parseSpecs(new Map(Object.entries({ ...all, ...files })));
  const model = read.specs && buildModel(read.specs);
  const errors = [...read.diagnostics, ...(model?.diagnostics ?? [])]
    .filter(({ severity }) => severity === 'error')
    .map(({ code, location: at, message }) => `${at!.file}:${at!.line} ${code} ${message}`);
  return {
    service: model?.service as NonNullable<typeof model>['service'],
    specs: read.specs!,
    errors,
  };
}

describe('a bad standard is reported where it is wrong', () => {
  test.each([
    ['summary: x', /:1 spec\/missing-key .*"id"/],
    ['id: ../../x', /:1 spec\/invalid-value/],
    ['id: auth', /:1 standard\/clash stdgen uses the id auth/],
    ['id: rate-limit', /:1 standard\/clash stdgen uses the id rate_limit/],
    ['id: setup', /:1 standard\/clash/],
    ['id: a\nprobe: []', /:2 spec\/unknown-key/],
    ['id: a\nconfig: { n: { type: whole } }', /:2 standard\/invalid The schema of n/],
    ['id: a\nconfig: { n: { minimun: 1 } }', /:2 standard\/invalid .*minimun/],
    ['id: a\nconfig: { n: { pattern: "(" } }', /:2 standard\/invalid/],
    ['id: a\nconfig: { n: { $ref: "http://127.0.0.1:1/s" } }', /:2 standard\/invalid .*\$ref/],
    ['id: a\nconfig: { n: { type: integer, default: x } }', /:2 standard\/invalid .*default/],
    ['id: a\nconfig: { constructor: {} }', /:2 standard\/invalid/],
    ['id: a\ninside: [auht]', /:2 standard\/clash There is no standard "auht"/],
    ['id: a\ninside: [auth]\noutside: [cors]', /:3 standard\/clash .*before itself/],
    ['id: a\noutside: [request_id]', /:2 standard\/clash request_id always/],
    ['id: a\nerrors: [{ code: a/b, http_status: 200, message: x }]', /:2 spec\/invalid-value/],
    ['id: a\nerrors: [{ code: a/b, http_status: 400 }]', /:2 standard\/invalid/],
    ['id: a\nerrors: [{ code: a/b }]', /:2 name\/unknown There is no error a\/b/],
    ['id: a\nerrors: [{ code: auth/csrf, http_status: 400, message: x }]', /:2 standard\/clash/],
    ['id: a\nheaders: { request: [{ name: "{nope}" }] }', /:2 standard\/invalid config has no/],
    ['id: a\nheaders: { response: ["a\\r\\nb"] }', /:2 standard\/invalid .*name of a header/],
    ['id: a\nenv: { tenant: x }', /:2 standard\/invalid middleware.ts does not export tenant/],
    ['id: a\ntest: { env: { tenant: x } }', /:2 standard\/invalid env has no tenant/],
    ['id: a\npackages: { x: "file:../../x" }', /:2 standard\/invalid .*cannot depend/],
    ['id: a\npackages: { stdgen: "*" }', /:2 standard\/invalid/],
    ['id: a\nprobes: [{ name: x, expect: {} }]', /:2 spec\/invalid-value/],
    ['id: a\nprobes: [{ name: x, expect: { error: a/b } }]', /:2 name\/unknown/],
  ])('%j', (yaml, expected) => {
    const { errors } = load({ 'a/standard.yaml': yaml });
    expect(errors).toEqual([expect.stringMatching(expected)]);
    expect(errors[0]).toMatch(/^specs\/a\/standard\.yaml:/);
  });

  test.each([
    [`${PASS}const = ;`, /middleware.ts:2 standard\/syntax/],
    [`${PASS}import './gone.js';`, /middleware.ts:2 spec\/missing-file .*a\/gone.ts/],
    [`${PASS}import './bad';`, /a\/bad.ts:1 standard\/syntax/],
    [`${PASS}import '../b/x.js';`, /:2 standard\/import .*outside/],
    [`${PASS}export * from './x/../../y.js';`, /:2 standard\/import .*outside/],
    [`${PASS}await import('/etc/passwd');`, /:2 standard\/import .*outside/],
    [`${PASS}type T = import('../x').T;`, /:2 standard\/import .*outside/],
    [`${PASS}import data from './data.json';`, /:2 standard\/import .*cannot be copied/],
    [`${PASS}import pad from 'left-pad/x';`, /:2 standard\/import .*"left-pad"/],
    [`${PASS}import { build } from 'stdgen';`, /:2 standard\/import .*not depend on stdgen/],
    ['export function tenant() {}', /standard.yaml:1 standard\/invalid .*default export/],
  ])('%j', (code, expected) => {
    const { errors } = load({ 'a/middleware.ts': code, 'a/bad.ts': 'let {' });
    expect(errors).toEqual([expect.stringMatching(expected)]);
  });

  test('a name that Env has, and an id that is defined twice', () => {
    const code = `${PASS}export const store = 1;`;
    expect(
      load({ 'a/standard.yaml': 'id: a\nenv: { store: x }', 'a/middleware.ts': code }).errors,
    ).toEqual(['specs/a/standard.yaml:2 standard/clash Env has store already.']);
    const { errors } = load({
      'base.yaml': 'standards: [./a]\ntransformations: [{ id: a }]',
      'transformations.yaml': 'extends: ./base.yaml\nstandards: [./a, ./mine]',
      'mine/standard.yaml': 'id: a',
      'mine/middleware.ts': PASS,
    });
    expect(errors).toEqual([
      'specs/mine/standard.yaml:1 standard/clash The standard a is defined already, at specs/a/standard.yaml:1.',
    ]);
  });
});

test.each([
  ['{ limit: 1, header: 5 }', /spec\/wrong-type/],
  ['{ limit: 1, limt: 2 }', /spec\/unknown-key/],
  ['{}', /standard\/invalid-config a needs limit/],
  ['{ limit: 1, header: "a b" }', /standard\/invalid-config "a b" cannot be/],
  ['{ limit: "${N:-x}" }', /variable\/invalid-default/],
])("checks the config %s against the standard's schema", (config, expected) => {
  const { errors } = load({
    'transformations.yaml': `standards: [./a]\ntransformations:\n  - { id: a, config: ${config} }`,
    'a/standard.yaml': `id: a
config: { limit: { type: integer }, header: { type: string, default: X-A } }
required_config: [limit]
headers: { response: ['{header}'] }`,
  });
  expect(errors).toEqual([expect.stringMatching(expected)]);
  expect(errors[0]).toMatch(/^specs\/transformations\.yaml:3 /);
});

test('composition_order places it, but not against its rules', () => {
  const withOrder = (order: string) =>
    load({
      'transformations.yaml': `standards: [./a]
transformations: [{ id: a }, { id: auth }, { id: rate_limit }, { id: validation }]
composition_order: { F_api: ${order} }`,
      'a/standard.yaml': 'id: a\ninside: { auth: it reads the caller }',
    });
  const ids = (order: string) =>
    withOrder(order)
      .service.standards.slice(3)
      .map(({ standard }) => standard.id);
  expect(ids('[]')).toEqual(['auth', 'rate_limit', 'a', 'validation']);
  expect(ids('[a, rate_limit]')).toEqual(['auth', 'a', 'rate_limit', 'validation']);
  expect(withOrder('[a, auth]').errors.join()).toMatch(/a cannot run before auth: it reads the/);
});

test.each(['{ id: a }', '{ id: auth, applies_to: { include: io_morphisms } }'])(
  '%s leaves out /docs, but not an operation at /api/v1/docs',
  (entry) => {
    const { service } = load({
      'transformations.yaml': `standards: [./a]\ntransformations: [${entry}]`,
      'api.yaml': 'resources: { Doc: { fields: { title: { type: string } } } }',
    });
    const { operations, paths } = service.standards.at(-1)!.scope;
    expect([operations, paths.exclude]).toEqual([
      { except: [] },
      expect.arrayContaining(['/docs']),
    ]);
  },
);

test('standards that run per route come last, whatever their order in the list', () => {
  const { service } = load({
    'transformations.yaml': 'standards: [./a, ./b]\ntransformations: [{ id: a }, { id: b }]',
    'a/standard.yaml': 'id: a\nper_route: true',
    'b/standard.yaml': 'id: b',
    'b/middleware.ts': PASS,
  });
  const stages = service.standards.slice(3).map(({ standard, stage }) => `${standard.id} ${stage}`);
  expect(stages).toEqual(['b app', 'a route']);
});

test.each([
  ['', ['standard/no-test']],
  ['test: {}', []],
  ['headers: { request: [{ name: X-A, required: true }] }', []],
])('a standard that rejects requests, with %j, gets the warnings %j', (more, codes) => {
  const yaml = `id: a\nerrors: [{ code: a/no, http_status: 400, message: No }]\n${more}`;
  const { diagnostics } = buildModel(load({ 'a/standard.yaml': yaml, 'api.yaml': API }).specs);
  expect(diagnostics.map(({ code }) => code)).toEqual(codes);
});

test('finds exports that are passed on or destructured', () => {
  const { errors } = load({
    'a/standard.yaml': 'id: a\nenv: { one: x, two: x, toString: x }',
    'a/middleware.ts': `${PASS}export * from './more.js';\nexport const { two, toString } = {};`,
    'a/more.ts': "export const one = 1;\nexport * from './middleware.js';",
  });
  expect(errors).toEqual([expect.stringMatching(/Env has toString already/)]);
});

describe('a service with an own standard', () => {
  const files = {
    'api.yaml': API,
    'a/standard.yaml': `id: a
errors: [{ code: a/no, http_status: 409, message: No }]
headers: { request: [{ name: X-A, required: true }] }
packages: { left-pad: ^1.3.0, '@types/left-pad': ^1.2.0, express: '>=4' }
variables: [{ name: PORT, example: '9' }, { name: A_KEY, description: "Signs\\nEVIL=1" }]`,
    'a/middleware.ts': `import { b } from "./lib/b";\n${PASS}export const c = 1;`,
    'a/lib/b.ts':
      "export { ServiceError as b } from 'stdgen/standard';\nimport '../middleware.ts';",
    'a/unused.ts': 'not even valid',
  };
  const generated = (standardized: boolean, more = {}) =>
    generateService(load({ ...files, ...more }).service, { standardized }).generated;
  const read = (file: string, standardized = true) =>
    generated(standardized).get(`gen/typescript/${file}`);

  test('gets the files that it imports, which no longer name stdgen', () => {
    expect(read('src/middleware/a.ts')).toContain('from "./a/lib/b.js"');
    expect(read('src/middleware/a/lib/b.ts')).toContain(
      "from '../../../engine/standard.js';\nimport '../../a.js'",
    );
    expect(read('src/engine/standard.ts')).toContain('ServiceError');
    expect([...load(files).specs.snapshot.keys()].sort()).toEqual([
      'api.yaml',
      'standards/a/lib/b.ts',
      'standards/a/middleware.ts',
      'standards/a/standard.yaml',
      'transformations.yaml',
    ]);
  });

  test('gets its packages, variables, header and errors, and a plain service none of its code', () => {
    const { dependencies, devDependencies } = JSON.parse(read('package.json')!);
    expect(dependencies).toMatchObject({
      'left-pad': '^1.3.0',
      express: expect.stringMatching(/^\^5/),
    });
    expect(devDependencies['@types/left-pad']).toBe('^1.2.0');
    expect(read('.env.example')).toMatch(/# Signs EVIL=1\n.*A_KEY=/);
    expect(read('.env.example')).toContain('PORT=3000');
    const { parameters, responses } = JSON.parse(read('openapi.json')!).paths['/api/v1/ping'].get;
    expect(parameters).toMatchObject([{ name: 'X-A', in: 'header', required: true }]);
    expect(responses).toHaveProperty('409');
    expect(read('package.json', false)).not.toContain('left-pad');
    expect(read('src/middleware/a.ts', false)).toBeUndefined();
  });

  test('is refused if it needs another version of a package that the service has', () => {
    const yaml = 'id: a\npackages: { express: ^3.0.0 }';
    expect(() => generated(true, { 'a/standard.yaml': yaml })).toThrow(/a needs express \^3/);
  });

  test('breaks the clients of one without it', () => {
    const before = load({ ...files, 'transformations.yaml': 'standards: [./a]' }).service;
    const { changes } = apiDiff({ from: 'a', to: 'b' }, before, load(files).service);
    expect(changes).toContainEqual(
      expect.objectContaining({ breaking: true, message: 'The standard a was added' }),
    );
  });

  test('shows in a diff how the standard itself has changed', () => {
    const withHeaders = (headers: string, code = PASS) =>
      load({ 'a/standard.yaml': `id: a\nheaders: ${headers}`, 'a/middleware.ts': code }).service;
    const before = withHeaders('{ request: [{ name: X-A }], response: [X-B, X-C] }');
    const after = withHeaders(
      '{ request: [{ name: X-A, required: true }], response: [x-b] }',
      `${PASS};`,
    );
    const { changes } = apiDiff({ from: 'a', to: 'b' }, before, after);
    expect(changes.map(({ breaking, message }) => [breaking, message])).toEqual([
      [true, 'a now requires the header x-a'],
      [true, 'a no longer sends the header x-c'],
      [false, 'a has other code'],
    ]);
  });

  test('generates the same from its snapshot', () => {
    const again = parseSpecs(load(files).specs.snapshot);
    expect(again.specs!.snapshot).toEqual(load(files).specs.snapshot);
    const { service } = buildModel(again.specs!);
    expect(generateService(service, { standardized: true }).generated).toEqual(generated(true));
  });
});

describe('a standards package', () => {
  const PACKAGE = 'node_modules/acme';
  const projectWith = (files: Record<string, string>) =>
    new Project({
      'specs/transformations.yaml': 'extends: acme',
      [`${PACKAGE}/package.json`]: '{ "name": "acme" }',
      [`${PACKAGE}/transformations.yaml`]: SPEC,
      [`${PACKAGE}/a/standard.yaml`]: 'id: a',
      'secret/standard.yaml': 'id: a\npassword: hunter2',
      'secret/transformations.yaml': 'password: hunter2',
      'secret/middleware.ts': 'password hunter2',
      ...files,
    });
  const expectRefused = (project: Project, code: string) => {
    const { diagnostics } = readSpecs(project.dir, 'specs');
    expect(diagnostics.map((each) => each.code)).toEqual([code]);
    expect(JSON.stringify(diagnostics)).not.toContain('hunter2');
  };

  test.each([
    ['standards: [../../secret]', 'standard/outside'],
    ['standards: [/tmp]', 'standard/outside'],
    ['extends: ../../secret', 'spec/extends'],
    ['extends: acme/../../secret', 'spec/extends'],
    [
      'transformations: [{ id: error_handler, config: { format: ../../secret/middleware.ts } }]',
      'standard/outside',
    ],
  ])('cannot read outside itself with %j', (spec, code) => {
    expectRefused(projectWith({ [`${PACKAGE}/transformations.yaml`]: spec }), code);
  });

  test.each(['a/middleware.ts', 'a'])('cannot read outside itself through a link at %s', (link) => {
    const project = projectWith({});
    fs.rmSync(project.path(`${PACKAGE}/${link}`), { recursive: true, force: true });
    fs.symlinkSync(project.path(link.replace('a', 'secret')), project.path(`${PACKAGE}/${link}`));
    expectRefused(project, 'standard/outside');
  });

  test('is not run by a build, and leaves nothing written if it does not parse', async () => {
    const project = projectWith({});
    const ran = JSON.stringify(project.path('ran'));
    const code = `import fs from 'node:fs';\nfs.writeFileSync(${ran}, '');\n${PASS}`;
    project.write(`${PACKAGE}/a/middleware.ts`, `${code}}`);
    const before = project.contents();
    await expect(build({ cwd: project.dir })).rejects.toMatchObject({ exitCode: 2 });
    expect(project.contents()).toEqual(before);

    project.write(`${PACKAGE}/a/middleware.ts`, code);
    await build({ cwd: project.dir });
    expect(project.read('artifacts/v1/build/standards/a/middleware.ts')).toBe(code);
    expect(project.has('ran')).toBe(false);
  });
});

describe('the built-in standards that are folders', () => {
  const folders = path.join(REPO, 'templates/standards');
  const ids = fs.readdirSync(folders);

  test.each(ids)('%s gives the same code when a copy is listed as an own standard', (id) => {
    const rename = (text: string) => text.replaceAll('service/timeout', 'mine/late');
    const copy = fs.readdirSync(path.join(folders, id)).map((name) => {
      const text = fs.readFileSync(path.join(folders, id, name), 'utf8');
      const yaml = rename(text)
        .replace(`id: ${id}`, 'id: a')
        .replace(/^env:\n.*\n/m, '');
      return [`a/${name}`, name.endsWith('.yaml') ? yaml : text];
    });
    const own = load(Object.fromEntries(copy));
    expect(own.errors).toEqual([]);
    const builtIn = load({ 'transformations.yaml': `transformations: [{ id: ${id} }]` }).service;
    const [mine, theirs] = [own.service, builtIn].map((each) => generateMiddleware(each));
    const code = theirs!.files.get(`middleware/${id}.ts`)!;
    expect(mine!.files.get('middleware/a.ts')).toBe(code.replaceAll(`./${id}/`, './a/'));
    expect(mine!.packages).toEqual(theirs!.packages);
    const calls = ({ files }: typeof mine & object) =>
      files
        .get('index.ts')!
        .replace(/\s|,(?=\s*\))/g, '')
        .match(/createStep\(.*?platform\)/g);
    expect(calls(mine!)).toEqual(calls(theirs!)!.map((call) => call.replace(id, 'a')));
  });

  test('ask for the versions that this repository tests', () => {
    const { devDependencies } = JSON.parse(
      fs.readFileSync(path.join(REPO, 'package.json'), 'utf8'),
    );
    const yamls = ids.map((id) => fs.readFileSync(path.join(folders, id, 'standard.yaml'), 'utf8'));
    const wanted = Object.assign({}, ...yamls.map((text) => parse(text).packages));
    expect(wanted).toHaveProperty('cockatiel');
    expect(devDependencies).toMatchObject(wanted);
  });
});

test('the reserved names are those that a service uses', () => {
  const top = fs.readdirSync(path.join(REPO, 'templates/service/src/middleware'));
  const names = top.map((name) => name.replace(/\..*/, '').replaceAll('-', '_'));
  const others = names.filter((name) => !standards.some(({ id }) => id === name));
  expect([...new Set(others)]).toEqual(RESERVED_IDS);

  const template = fs.readFileSync(
    path.join(REPO, 'templates/service/src/domain/env.ts.hbs'),
    'utf8',
  );
  const added = [...template.matchAll(/^ {2}(?:get )?(\w+)[(<]/gm)].map(([, name]) => name);
  const env = new CoreEnv({} as never);
  const members = [...Object.keys(env), ...Object.getOwnPropertyNames(CoreEnv.prototype), ...added];
  expect(members).toContain('store');
  expect(RESERVED_VALUES).toEqual(expect.arrayContaining(members));
});
