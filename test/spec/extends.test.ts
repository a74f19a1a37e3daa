import { describe, expect, test } from 'vitest';
import { loadService } from '../../src/pipeline/load.js';
import { readExtended } from '../../src/spec/extends.js';
import { parseSpecs, readSpecs } from '../../src/spec/index.js';
import { memorySource } from '../../src/spec/source.js';
import { Project } from '../support/project.js';
import { brief } from './support.js';

const BASE = `transformations:
  - { id: logging, config: { format: text, level: warn } }
  - { id: auth, enabled: false, applies_to: { exclude: [/a] } }
`;

const read = (files: Record<string, string>) => readSpecs(new Project(files).dir, 'specs');

test.each([
  ['../common/base.yaml', 'common/base.yaml'],
  ['base.yaml', 'specs/base.yaml'],
  ['../common', 'common/transformations.yml'],
  ['"@acme/standards"', 'node_modules/@acme/standards/transformations.yaml'],
  ['acme', 'node_modules/acme/specs/transformations.yaml'],
  ['acme/strict.yaml', 'node_modules/acme/strict.yaml'],
])('extends: %s merges by id, and the snapshot is self-contained', (name, file) => {
  const { specs, diagnostics } = read({
    [file]: BASE,
    'specs/transformations.yaml': `extends: ${name}
transformations:
  - { id: request_id }
  - { id: auth, applies_to: { exclude: [/b] } }
  - { id: logging, config: { level: debug } }`,
  });
  expect(diagnostics).toEqual([]);
  const { data, locate } = specs!.transformations;
  expect(data).toEqual({
    transformations: [
      { id: 'logging', config: { format: 'text', level: 'debug' } },
      { id: 'auth', applies_to: { exclude: ['/b'] } },
      { id: 'request_id' },
    ],
  });
  expect(locate(['transformations', 0, 'config', 'format'])).toMatchObject({ file, line: 2 });
  expect(locate(['transformations', 0, 'config', 'level'])).toMatchObject({ line: 5 });
  expect(parseSpecs(specs!.snapshot).specs!.transformations.data).toEqual(data);
});

test('variants and settings merge by name, through a chain', () => {
  const { specs } = read({
    'specs/transformations.yaml': 'version: 1.0',
    'org/effects.yaml': `error_types: [{ id: E, variants: [{ name: A, http_status: 409 }] }]
environment_types: [{ id: S, fields: [{ name: n, type: Int, default: 1 }] }]`,
    'team/effects.yaml': 'extends: ../org\nerror_types: [{ id: E, variants: [{ name: B }] }]',
    'specs/effects.yaml': `extends: ../team
error_types: [{ id: E, variants: [{ name: A, message: m }] }]
environment_types: [{ id: S, fields: [{ name: n, default: 2 }] }]`,
  });
  expect(specs!.effects.data).toEqual({
    error_types: [
      { id: 'E', variants: [{ name: 'A', http_status: 409, message: 'm' }, { name: 'B' }] },
    ],
    environment_types: [{ id: 'S', fields: [{ name: 'n', type: 'Int', default: 2 }] }],
  });
});

test.each([
  ['extends: ../nowhere', '', 'spec/extends transformations.yaml:1:10'],
  ['extends: ../base.yaml', 'extends: specs', 'spec/extends base.yaml:1:10'],
  ['extends: ../base.yaml', '- a', 'spec/extends transformations.yaml:1:10'],
  [
    'extends: ../base.yaml',
    'transformations:\n  - id: auht',
    'spec/unknown-standard base.yaml:2:9',
  ],
  ['extends: { a: b }', BASE, 'spec/wrong-type transformations.yaml:1:10'],
  ['extends: [../base.yaml, 1]', BASE, 'spec/wrong-type transformations.yaml:1:25'],
  ['extends: [../base.yaml, ../no]', BASE, 'spec/extends transformations.yaml:1:25'],
  ['extends: [../base.yaml]', 'extends: [base.yaml]', 'spec/extends base.yaml:1:11'],
])('%j over %j', (own, base, expected) => {
  const { diagnostics } = read({ 'specs/transformations.yaml': own, 'base.yaml': base });
  expect(brief(diagnostics)).toEqual([expected]);
});

describe('a list', () => {
  const logging = (config: string) => `transformations: [{ id: logging, config: { ${config} } }]`;

  test('merges in order, and a spec that is reached twice undoes nothing', () => {
    const { specs, diagnostics } = read({
      'org.yaml': logging('level: info, format: json, redact: [a]'),
      'one.yaml': `extends: org.yaml\n${logging('level: warn, redact: [b]')}`,
      'two.yaml': `extends: org.yaml\n${logging('redact: [c]')}`,
      'specs/transformations.yaml': 'extends: [../one.yaml, ../two.yaml]',
    });
    expect(diagnostics).toEqual([]);
    expect(specs!.transformations.data.transformations).toEqual([
      { id: 'logging', config: { level: 'warn', format: 'json', redact: ['c'] } },
    ]);
    expect(specs!.extended.map(({ file }) => file)).toEqual(['two.yaml', 'one.yaml', 'org.yaml']);
  });

  test('concatenates own standards, each once and with its position', () => {
    const files = new Map([
      ['org.yaml', 'standards: [./a]'],
      ['one.yaml', 'extends: org.yaml\nstandards: [./a]'],
      ['own.yaml', 'extends: [one.yaml, org.yaml]\nstandards: [./b]'],
    ]);
    const { document } = readExtended(memorySource(files, '.'), 'own.yaml', 'transformations');
    expect(document!.data).toEqual({ standards: ['./a', './a', './b'] });
    const origins = [0, 1, 2].map((index) => document!.locate(['standards', index]).file);
    expect(origins).toEqual([...files.keys()]);
  });

  test('does not let a spec clear the own standards for the next one', () => {
    const { diagnostics } = read({
      'org.yaml': 'standards: []',
      'clear.yaml': 'standards: null',
      'specs/transformations.yaml': 'extends: [../org.yaml, ../clear.yaml]\nstandards: []',
    });
    expect(brief(diagnostics)).toEqual(['spec/wrong-type clear.yaml:1:12']);
  });

  test.each([
    [4, []],
    [5, ['spec/limit']],
  ])('reads each spec once, up to a limit: 14 levels of %i', (width, codes) => {
    const level = (depth: number) => Array.from({ length: width }, (_, i) => `${depth}-${i}.yaml`);
    const files = new Map([['transformations.yaml', `extends: [${level(1).join()}]`]]);
    for (let depth = 1; depth <= 14; depth++) {
      const text = `extends: [${depth < 14 ? level(depth + 1).join() : ''}]`;
      for (const name of level(depth)) files.set(name, text);
    }
    expect(parseSpecs(files).diagnostics.map(({ code }) => code)).toEqual(codes);
  });
});

describe('the effects.yaml of a standards package', () => {
  const PACKAGE = 'node_modules/acme/specs';
  const ERRORS = 'error_types: [{ id: OrgError, variants: [{ name: Frozen }] }]\n';
  const load = (effects: string, own: Record<string, string> = {}) => {
    const project = new Project({
      [`${PACKAGE}/transformations.yaml`]: 'version: 1.0',
      [`${PACKAGE}/effects.yaml`]: effects,
      'specs/transformations.yaml': 'extends: acme',
      ...own,
    });
    const { specs, service, diagnostics } = loadService(project.dir, 'specs');
    const codes = service.errorTypes.flatMap(({ variants }) => variants.map(({ code }) => code));
    return { specs, service, codes, warnings: brief(diagnostics) };
  };

  test('is inherited by a service that has none, and goes into its snapshot', () => {
    const { specs, codes, warnings } = load(ERRORS);
    expect({ codes, warnings }).toEqual({ codes: ['org/frozen'], warnings: [] });
    expect(parseSpecs(specs.snapshot).specs!.effects.data).toEqual(specs.effects.data);
  });

  test("is overridden by the service's own", () => {
    expect(load(ERRORS, { 'specs/effects.yaml': 'version: 1.0' }).codes).toEqual([]);
  });

  test('adds no setting that would stop startup', () => {
    const { specs, service, warnings } = load(
      'environment_types: [{ id: S, fields: [\n  { name: key, type: String },\n  { name: n, type: Int, default: 1 }] }]',
    );
    expect(service.settings.map(({ name }) => name)).toEqual(['n']);
    expect(warnings).toEqual([`spec/not-inherited ${PACKAGE}/effects.yaml:2:3`]);
    expect(specs.snapshot.get('effects.yaml')).not.toContain('key');
  });

  test.each([
    ['error_types: [', '1:15'],
    ['eror_types: []', '1:1'],
    ['error_types: [{ id: 1a }]', '1:21'],
  ])('is left out with a warning if it is %j', (effects, place) => {
    const { specs, warnings } = load(effects);
    expect(warnings).toEqual([`spec/not-inherited ${PACKAGE}/effects.yaml:${place}`]);
    expect(specs.snapshot.has('effects.yaml')).toBe(false);
  });

  test("does not hide the service's own errors", () => {
    const api = 'operations: { a: { route: GET /a, errors: [org/frozen, org/molten] } }';
    expect(() => load(ERRORS, { 'specs/api.yaml': api })).toThrow(
      /^There is no error code "org\/molten".$/,
    );
  });
});
