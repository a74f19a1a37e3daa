import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readSpecs } from '../../src/spec/index.js';
import { Project } from '../support/project.js';
import { brief, parse } from './support.js';

const API = 'service: { title: 项目 😀 }\nresources:\n  Note:\n    path: /notes\n';

function read(files: Record<string, string | Buffer>) {
  const project = new Project({ 'specs/transformations.yaml': 'version: "1.0"', ...files });
  return readSpecs(project.dir, 'specs');
}

describe('the same specs', () => {
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');
  test.each([
    ['a BOM', 'api.yaml', `\uFEFF${API}`],
    ['UTF-16LE', 'api.yaml', utf16(`\uFEFF${API}`)],
    ['UTF-16BE', 'api.yaml', utf16(`\uFEFF${API}`).swap16()],
    ['UTF-16LE without a mark', 'api.yaml', utf16(API)],
    ['UTF-16BE without a mark', 'api.yaml', utf16(API).swap16()],
    ['CRLF', 'api.yaml', API.replaceAll('\n', '\r\n')],
    ['CR', 'api.yaml', API.replaceAll('\n', '\r')],
    ['the name .yml', 'api.yml', API],
  ])('with %s', (_, name, content) => {
    const { specs, diagnostics } = read({ [`specs/${name}`]: content });
    expect(diagnostics).toEqual([]);
    expect(specs!.api!.data.service!.title).toBe('项目 😀');
    expect(specs!.snapshot.get('api.yaml')).toBe(API);
    expect(specs!.api!.locate(['resources', 'Note', 'path'])).toMatchObject({
      line: 4,
      column: 11,
    });
  });

  test('with anchors and merge keys, where own keys and earlier merges win', () => {
    const { specs, diagnostics } = parse({
      'api.yaml': `x-text: &text { type: string, maxLength: 5 }
x-long: &long { maxLength: 9, minLength: 1 }
resources:
  Note:
    fields:
      a: *text
      b: { maxLength: 7, <<: *text }
      c: { <<: [*text, *long] }`,
    });
    expect(diagnostics).toEqual([]);
    expect(specs!.api!.data.resources!.Note!.fields).toEqual({
      a: { type: 'string', maxLength: 5 },
      b: { type: 'string', maxLength: 7 },
      c: { type: 'string', maxLength: 5, minLength: 1 },
    });
    const merged = specs!.api!.locate(['resources', 'Note', 'fields', 'c', 'minLength'], 'key');
    expect(merged).toMatchObject({ line: 2, column: 31 });
  });

  test('a whole number that is rounded gets a warning, unless it is a bound', () => {
    const { specs, diagnostics } = parse({
      'api.yaml': `x-exact: [9007199254740992, 1000000000000000000000, 6.02e23, '9007199254740993']
x-bounds: { minimum: -9223372036854775808, maximum: 9223372036854775807 }
x-a: { default: 9007199254740993 }
x-b: [-9007199254740993, 0x20000000000001]`,
    });
    expect(specs).toBeDefined();
    expect(brief(diagnostics)).toEqual(
      ['3:17', '4:7', '4:26'].map((place) => `spec/rounded-number api.yaml:${place}`),
    );
    expect(diagnostics[0]!.message).toContain('is read as 9007199254740992');
  });

  test('keys stay the text that was written', () => {
    const fields = '{ __proto__: { type: string }, null: { type: string }, 1.0: { type: string } }';
    const { specs } = parse({ 'api.yaml': `resources: { Note: { fields: ${fields} } }` });
    const keys = Object.keys(specs!.api!.data.resources!.Note!.fields!);
    expect(keys).toEqual(['__proto__', 'null', '1.0']);
  });
});

describe('a file that cannot be read as a spec', () => {
  const levels = Array.from(
    { length: 12 },
    (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`,
  );
  test.each([
    ['a duplicate key', 'service: {}\nservice: {}', 'spec/duplicate-key api.yaml:2:1'],
    ['a tab indent', 'service:\n\tname: a', 'spec/syntax api.yaml:2:1'],
    ['nothing', '', 'spec/empty api.yaml:1:1'],
    ['only comments', '# soon\n---\n', 'spec/empty api.yaml:1:1'],
    ['two documents', 'service: {}\n---\nresources: {}', 'spec/syntax api.yaml:2:1'],
    ['an unknown alias', 'service: *other', 'spec/syntax api.yaml:1:10'],
    ['an alias inside its anchor', 'service: &a { name: *a }', 'spec/syntax api.yaml:1:21'],
    ['a tag', 'service: { name: !!binary aGk= }', 'spec/syntax api.yaml:1:18'],
    ['a merge of text', 'service: { <<: text }', 'spec/syntax api.yaml:1:12'],
    ['an infinite number', 'x-a: .inf', 'spec/invalid-value api.yaml:1:6'],
    ['an alias bomb', ['a0: &a0 x', ...levels].join('\n'), 'spec/limit api.yaml:7:10'],
    ['deep nesting', `a: ${'['.repeat(100_000)}`, 'spec/limit api.yaml:1:104'],
    ['Latin-1', Buffer.from('service:\n  title: Café', 'latin1'), 'spec/encoding api.yaml:2:13'],
    ['a NUL', 'service:\n  title: a\0', 'spec/encoding api.yaml:2:11'],
  ])('%s', (_, content, expected) => {
    expect(brief(read({ 'specs/api.yaml': content }).diagnostics)).toEqual([expected]);
  });

  test.each([
    ['resources:\n  A: {}\n\tB: {}', 'tab'],
    ['version:\u00a01\nservice: {}', 'no-break space'],
    ['service: {}\n```', 'Markdown fence'],
    ['service: {}\n=======\nresources: {}', 'merge conflict'],
  ])('%j names the mistake', (text, cause) => {
    expect(parse({ 'api.yaml': text }).diagnostics[0]!.message).toContain(cause);
  });

  test.each([
    ['resources:\n  A:\n    roles:\n\t- a\n\t- b', [4, 5]],
    ['service:\n  name: a\n\t\t\ttitle: b\n  prefix: /', [3]],
    ['x-a:\n-\ta: b', [2]],
  ])('%j names its tabs and nothing else', (text, lines) => {
    const message = 'The line is indented with a tab.';
    expect(parse({ 'api.yaml': text }).diagnostics).toMatchObject(
      lines.map((line) => ({ message, location: { line } })),
    );
  });

  test('JSON may be indented with tabs, so they are not blamed for a missing comma', () => {
    const { diagnostics } = parse({ 'api.yaml': '{\n\t"x-a": "b"\n\t"x-c": "d"\n}' });
    expect(diagnostics[0]!.message).toContain('Missing ,');
  });

  test.each([
    ['spec/wrong-type', `resources: { A: { roles: [${'1,'.repeat(3000)}] } }`],
    ['spec/duplicate-key', `x-a: { ${'a: 1,'.repeat(3000)} }`],
  ])('%s is reported at most 1,000 times', (code, text) => {
    const codes = parse({ 'api.yaml': text }).diagnostics.map((each) => each.code);
    expect(codes).toEqual(Array(1000).fill(code));
  });

  test('an enum contains a mapping twice, whatever the order of its keys', () => {
    const { diagnostics } = parse({
      'api.yaml': "accounts: { fields: { a: { enum: [1, '1', { a: 1, b: 2 }, { b: 2, a: 1 }] } } }",
    });
    expect(brief(diagnostics)).toEqual(['spec/invalid-value api.yaml:1:59']);
  });

  test('50 MB is rejected by its size', () => {
    const project = new Project({ 'specs/transformations.yaml': '' });
    fs.truncateSync(project.path('specs/transformations.yaml'), 50_000_000);
    const { diagnostics } = readSpecs(project.dir, 'specs');
    expect(brief(diagnostics)).toEqual(['spec/limit transformations.yaml:1:1']);
    expect(diagnostics[0]!.message).toContain('8 MiB');
  });

  test.each([
    [{ 'specs/api.yaml/x': '' }, 'spec/unreadable api.yaml:1:1'],
    [{ 'specs/api.yaml': API, 'specs/api.yml': API }, 'spec/ambiguous-file api.yml:1:1'],
    [{ 'specs/apis.yaml': API }, 'spec/unused-file apis.yaml:1:1'],
  ])('the folder contains %j', (files, expected) => {
    expect(brief(read(files).diagnostics)).toEqual([expected]);
  });

  test('no specs at all', () => {
    const { specs, diagnostics } = readSpecs(new Project().dir, 'specs');
    expect(specs).toBeUndefined();
    expect(brief(diagnostics)).toEqual(['spec/missing-file transformations.yaml:1:1']);
  });
});
