import { describe, expect, test } from 'vitest';
import { buildModel } from '../../src/model/index.js';
import { parseSpecs } from '../../src/spec/index.js';
import { brief, parse } from '../spec/support.js';

const ORG = `transformations:
  - { id: auth, locked: true, overridable: [audience], config: { issuer: acme },
      applies_to: { exclude: [/open/*] } }
  - { id: rate_limit, locked: true, applies_to: { include: [/admin/*, create_note] } }
  - { id: timeout, locked: true }
  - { id: cors, locked: true, enabled: false }
  - { id: validation }
  - { id: retry }
`;
const API = 'resources: { Note: { fields: { title: { type: string } } } }';
const WAIVER = 'waiver: { reason: Agreed, until: 2031-03-01 }';
const entries = (...list: string[]) => `transformations: [${list.map((e) => `{ ${e} }`).join()}]`;

function judge(own: string, others: Record<string, string> = {}) {
  const extended = own.startsWith('extends') ? own : `extends: ./org.yaml\n${own}`;
  const files = { 'org.yaml': ORG, 'api.yaml': API, 'transformations.yaml': extended, ...others };
  const { specs, diagnostics } = parse(files);
  const model = specs && buildModel(specs);
  const all = [...diagnostics, ...(model?.diagnostics ?? [])];
  const found = all.filter(({ code }) => /^(lock|spec)\//.test(code));
  return {
    specs: specs!,
    found,
    messages: found.map(({ message }) => message.replace('is locked, and this spec ', '')),
    waived: model?.service.waivers?.map(({ waives }) => waives),
  };
}

const VIOLATIONS = [
  ['id: auth, enabled: false', 'auth disables it.'],
  ['id: cors', 'cors enables it.'],
  ['id: auth, applies_to: { exclude: [/open/*, /hooks/*] }', 'auth excludes /hooks/*.'],
  ['id: auth, applies_to: { exclude: [/open*] }', 'auth excludes /open*.'],
  ['id: auth, applies_to: { exclude: [get_*] }', 'auth excludes get_*.'],
  ['id: auth, applies_to: { include: ["*_note*"] }', 'auth leaves out routes written by hand.'],
  ['id: rate_limit, applies_to: { include: [/admin/*] }', 'rate_limit leaves out create_note.'],
  ['id: timeout, applies_to: { morphisms: ["*"], exclude: [/a] }', 'timeout excludes /a.'],
  ['id: auth, config: null', 'auth unsets config.issuer.'],
  ['id: auth, config: { scheme: Token }', 'auth sets config.scheme to "Token".'],
  ['id: auth, config: { issuer: "${I:-acme}" }', 'auth sets config.issuer to "${I:-acme}".'],
  [
    'id: rate_limit, config: { rules: [{ limit: 601, window_s: 60 }] }',
    'rate_limit sets config.rules to [{"limit":601,"window_s":60}].',
  ],
];

describe.each(VIOLATIONS)('%s', (entry, message) => {
  test('is an error, also from a second extends', () => {
    expect(judge(entries(entry)).messages).toEqual([message]);
    const second = judge('extends: [./org.yaml, ./other.yaml]', { 'other.yaml': entries(entry) });
    expect(second.messages).toEqual([message]);
  });

  test('passes with a waiver, and the snapshot says the same', () => {
    const own = judge(entries(`${entry}, ${WAIVER}`));
    const team = `extends: ./org.yaml\n${entries(`${entry}, ${WAIVER}`)}`;
    const inherited = judge('extends: ./team.yaml', { 'team.yaml': team });
    for (const { specs, found, waived } of [own, inherited]) {
      expect({ found, waived }).toEqual({
        found: [],
        waived: [[message.slice(0, -1).replace(/^\S+ /, '')]],
      });
      const { service, diagnostics } = buildModel(parseSpecs(specs.snapshot).specs!);
      expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
      expect(service.waivers!.map(({ waives }) => waives)).toEqual(waived);
    }
  });
});

test.each([
  'id: auth, config: { issuer: acme, scheme: Bearer, audience: "${AUDIENCE}" }',
  'id: auth, applies_to: { exclude: [/open/docs/*, /health] }',
  'id: auth, locked: true, overridable: []',
  'id: rate_limit, applies_to: { include: all }',
  'id: rate_limit, applies_to: { include: [/a*, /notes], exclude: [/other] }',
  'id: rate_limit, config: { rules: [{ limit: 600, window_s: 60, by: ip }] }',
  'id: cors, enabled: false',
  'id: cache',
  'id: retry, enabled: false',
])('%s is legal', (entry) => {
  expect(judge(entries(entry)).found).toEqual([]);
});

test('an error shows both places', () => {
  const { found } = judge('transformations:\n  - id: auth\n    enabled: false');
  expect(brief(found)).toEqual(['lock/violated transformations.yaml:4:14']);
  expect(found[0]!.related!.location).toMatchObject({
    file: 'specs/org.yaml',
    line: 2,
    column: 17,
  });
});

test('a spec that is extended before the lock cannot fill in what the lock leaves out', () => {
  const other = entries('id: timeout, config: { default_ms: 1 }, overridable: [default_ms]');
  const { found } = judge('extends: [./other.yaml, ./org.yaml]', { 'other.yaml': other });
  expect(found.map(({ code, location }) => `${code} ${location!.file}`)).toEqual([
    'lock/no-effect specs/other.yaml',
    'lock/violated specs/other.yaml',
  ]);
});

test.each([
  ['F_api: [validation, rate_limit]', 'rate_limit moves validation ahead of it in F_api.'],
  ['F_persist: [timeout, retry]', 'timeout moves retry behind it in F_persist.'],
])('composition_order: { %s } needs a waiver', (order, message) => {
  const own = `composition_order: { ${order} }\n`;
  expect(judge(own).messages).toEqual([message]);
  expect(judge(own + entries(`id: ${message.split(' ')[0]}, ${WAIVER}`)).found).toEqual([]);
});

test.each([
  [[`id: auth, locked: false, ${WAIVER}`], 'lock/loosened'],
  [['id: auth, overridable: [audience, issuer]'], 'lock/loosened'],
  [['id: auth', 'id: auth, enabled: false'], 'lock/duplicate'],
  [['id: cache', 'id: cache, locked: true'], 'lock/duplicate'],
  [['id: retry, overridable: [backoff]'], 'lock/no-effect'],
  [['id: retry, locked: true, overridable: [bakoff]'], 'lock/no-effect'],
  [['id: cahce, locked: true, enabled: false'], 'lock/no-effect'],
  [['id: auth, waiver: { reason: " ", until: 2031-03-01 }'], 'spec/invalid-value'],
  [['id: auth, waiver: { reason: a, until: 2031-02-30 }'], 'spec/invalid-value'],
  [['id: auth, waiver: { reason: a, until: never }'], 'spec/invalid-value'],
  [['id: auth, waiver: { reason: a }'], 'spec/missing-key'],
])('%j gets %s', (list, code) => {
  expect(judge(entries(...list)).found.map((each) => each.code)).toEqual([code]);
});

test.each([
  ['id: auth, locked: "yes"', 'id: auth, locked: false', 'spec/wrong-type org.yaml:1:39'],
  ['id: auth, waiver: { reason: a }', 'id: auth', 'spec/missing-key org.yaml:1:31'],
])('a later spec does not hide the mistake in %s', (base, own, expected) => {
  expect(brief(judge(entries(own), { 'org.yaml': entries(base) }).found)).toEqual([expected]);
});

describe('an inherited waiver', () => {
  const team = `extends: ./org.yaml\n${entries(
    `id: auth, applies_to: { exclude: [/hooks/*] }, config: { issuer: team }, ${WAIVER}`,
    `id: cors, applies_to: { include: [/a] }, ${WAIVER}`,
  )}`;
  const below = (entry: string) =>
    judge(`extends: ./team.yaml\n${entries(entry)}`, { 'team.yaml': team });

  test.each([
    ['id: auth, applies_to: { exclude: [/hooks/pay] }, config: { issuer: team }', []],
    ['id: auth, applies_to: { exclude: [/hooks/*, /b] }', ['auth excludes /b.']],
    ['id: auth, config: { issuer: own }', ['auth sets config.issuer to "own".']],
    ['id: auth, enabled: false', ['auth disables it.']],
    ['id: cors, applies_to: { include: all }', ['cors enables it.']],
    [`id: timeout, config: { default_ms: 1 }`, ['timeout sets config.default_ms to 1.']],
  ])('opens no more than it states: %s', (entry, messages) => {
    expect(below(entry).messages).toEqual(messages);
  });

  test("is listed apart from the service's own", () => {
    expect(below(`id: auth, applies_to: { exclude: [/hooks/*, /b] }, ${WAIVER}`).waived).toEqual([
      ['excludes /hooks/*', 'sets config.issuer to "team"'],
      ['excludes /b'],
      ['enables it'],
    ]);
  });
});

test('a waiver does not cover what another spec states', () => {
  const other = entries('id: auth, config: { issuer: other }');
  const own = `extends: [./org.yaml, ./other.yaml]\n${entries(`id: auth, ${WAIVER}`)}`;
  expect(judge(own, { 'other.yaml': other }).messages).toEqual([
    'auth sets config.issuer to "other".',
  ]);
});

test('the snapshot lists waivers in the same order as the specs', () => {
  const { specs, waived } = judge(
    entries(`id: timeout, enabled: false, ${WAIVER}`, `id: auth, config: null, ${WAIVER}`),
  );
  const { waivers } = buildModel(parseSpecs(specs.snapshot).specs!).service;
  expect(waivers!.map(({ waives }) => waives)).toEqual(waived);
});

test('the locks hold against an edit of the snapshot', () => {
  const snapshot = new Map(judge('').specs.snapshot);
  snapshot.set('transformations.yaml', entries('id: rate_limit', 'id: timeout'));
  const { diagnostics } = buildModel(parseSpecs(snapshot).specs!);
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ message: 'auth is locked, and this spec disables it.' }),
  );
});

describe('a locked formatter', () => {
  const FORMATTER = "export const schema = { type: 'object' };\nexport default () => ({});";
  const format = (path: string, more = '') =>
    entries(`id: error_handler, config: { format: ${path} }, ${more}`);
  const withPath = (own: string) =>
    judge(`extends: ./org\n${own}`, {
      'org/transformations.yaml': format('./f.ts', 'locked: true'),
      'org/f.ts': FORMATTER,
      'f.ts': FORMATTER,
    });

  test.each([
    ['./f.ts', ['error_handler names another file for config.format.']],
    ['problem', ['error_handler sets config.format to "problem".']],
    ['./org/f.ts', []],
  ])('is compared by file: %s', (path, messages) => {
    expect(withPath(format(path)).messages).toEqual(messages);
  });

  test.each(['', format('./f.ts', WAIVER)])('is judged alike in the snapshot: %s', (own) => {
    const { specs, waived } = withPath(own);
    const { service, diagnostics } = buildModel(parseSpecs(specs.snapshot).specs!);
    expect(diagnostics.filter(({ code }) => code.startsWith('lock/'))).toEqual([]);
    expect(service.waivers!.map(({ waives }) => waives)).toEqual(waived);
  });
});

describe('own standards', () => {
  const folder = (id: string, more = '') => ({
    [`${id}/standard.yaml`]: `id: ${id}\n${more}`,
    [`${id}/middleware.ts`]: 'export default () => (_req, _res, next) => next();',
  });
  const FILES = {
    ...folder('audit', 'outside: [auth]'),
    ...folder('tenant', 'config: { limits: { type: object, default: { a: 1, b: { c: 2 } } } }'),
    ...folder('late'),
    ...folder('early', 'outside: [auth]'),
    'org.yaml': `standards: [./audit, ./tenant]
${entries('id: auth, locked: true', 'id: audit', 'id: tenant, locked: true')}`,
    'first.yaml': `standards: [./late]\n${entries('id: late')}`,
  };

  test.each([
    [`standards: [./late]\n${entries('id: late')}`, []],
    [
      `standards: [./early]
${entries('id: early', `id: auth, ${WAIVER}`, `id: tenant, ${WAIVER}`)}`,
      [],
    ],
    [
      `standards: [./early]\n${entries('id: early', `id: tenant, ${WAIVER}`)}`,
      ['auth moves early ahead of it in F_api.'],
    ],
    ['extends: [./first.yaml, ./org.yaml]', ['tenant moves late ahead of it in F_api.']],
    [
      entries('id: tenant, config: { limits: { a: 1, b: { c: 2, d: 3 } } }'),
      ['tenant sets config.limits.b.d to 3.'],
    ],
  ])('%j', (own, messages) => {
    expect(judge(own, FILES).messages).toEqual(messages);
  });
});
