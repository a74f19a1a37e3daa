import { expect, test, vi } from 'vitest';
import { generateService } from '../../src/generate/index.js';
import { loadService } from '../../src/pipeline/load.js';
import { Platform } from '../../templates/service/src/engine/runtime/platform.js';
import { formatErrorWith } from '../../templates/service/src/middleware/error-handler/format.js';
import { linesOf } from '../diff/support.js';
import { projectWith } from '../support/build.js';

const api = 'resources: { Part: { batch: true, fields: { code: { type: string } } } }';

interface Settings {
  format?: string;
  wrap?: string;
  applies_to?: object;
  /** The formatter's schema, and what it returns. */
  schema?: object;
  body?: string;
}

function load({ format, wrap, applies_to, schema, body = '{}' }: Settings) {
  const project = projectWith({
    api,
    standards: [
      { id: 'error_handler', config: { format: schema ? './errors.ts' : format } },
      { id: 'response_format', config: { wrap }, applies_to },
      'auth',
      'validation',
    ],
  });
  const exported = `export const schema = ${JSON.stringify(schema)};`;
  project.write('specs/errors.ts', `${exported}\nexport default () => (${body});\n`);
  return loadService(project.dir, 'specs');
}

const OBJECT = { type: 'object' };

test.each<[Settings, Settings, string]>([
  [{}, { format: 'problem' }, '! error_handler: format was "envelope", is now "problem"'],
  [{}, { schema: OBJECT }, '! error_handler: format was "envelope", is now "*.ts"'],
  [{ schema: OBJECT }, { schema: {} }, '! error_handler: format has other schemas'],
  [
    { schema: OBJECT },
    { schema: OBJECT, body: '{ a: 1 }' },
    'error_handler: format has other code',
  ],
  [{}, { wrap: 'runtime' }, 'response_format: wrap was "sends", is now "runtime"'],
  [{}, { wrap: 'none' }, '! response_format: wrap was "sends", is now "none"'],
  [{ wrap: 'none' }, { wrap: 'runtime' }, '! response_format: wrap was "none", is now "runtime"'],
])('diff: %j to %j', (before, after, line) => {
  expect(linesOf(load(before).service, load(after).service)).toEqual([line]);
});

test.each<[Settings, RegExp]>([
  [{ schema: { contentMediaType: 'text/xml' } }, /is not JSON/],
  [{ format: 'rfc9457' }, /format cannot be "rfc9457"/],
])('%j is rejected at the key', (settings, message) => {
  const diagnostics = [
    expect.objectContaining({
      message: expect.stringMatching(message),
      location: expect.objectContaining({ file: 'specs/transformations.yaml', line: 5 }),
    }),
  ];
  expect(() => load(settings)).toThrow(expect.objectContaining({ diagnostics }));
});

test('applies_to is reported as having no effect with wrap: none', () => {
  const codesOf = (settings: Settings) => load(settings).diagnostics.map(({ code }) => code);
  expect(codesOf({ wrap: 'none' })).toEqual([]);
  expect(codesOf({ wrap: 'none', applies_to: { exclude: ['/a'] } })).toEqual([
    'standard/no-effect',
  ]);
});

test.each<[Settings, files: string[], schemas: string[]]>([
  [{}, [], ['Envelope.Meta']],
  [{ wrap: 'runtime' }, ['runtime'], ['Envelope.Meta']],
  [
    { format: 'problem', wrap: 'none' },
    ['format', 'problem', 'problem', 'server-errors'],
    ['Error.Body'],
  ],
])('%j gets only the files and schemas that it uses', (settings, files, schemas) => {
  const { generated } = generateService(load(settings).service, { standardized: true });
  const optional = /(?:middleware\/(?:error-handler|response)\/|src\/(?=problem|custom\.))([\w-]+)/;
  expect([...generated.keys()].flatMap((file) => optional.exec(file)?.[1] ?? []).sort()).toEqual(
    files,
  );
  const { components } = JSON.parse(generated.get('gen/typescript/openapi.json')!);
  expect(Object.keys(components.schemas).filter((name) => name.includes('.'))).toEqual(schemas);
});

test.each<[string, () => unknown]>([
  ['returns nothing', () => undefined],
  ['rejects', () => Promise.reject(new Error('late'))],
  ['returns what JSON cannot write', () => ({ n: 1n })],
])('a formatter that %s is logged, and the error is sent unformatted', (_case, formatter) => {
  const platform = new Platform({});
  const logged = vi.spyOn(platform.logger, 'error').mockReturnValue();
  const options = { formatter: formatter as () => object, mediaType: 'a/b', codeHeader: 'Code' };
  const error = { code: 'für/sie', message: 'No', details: [] };
  expect(formatErrorWith(options, platform)(409, error, 'one')).toEqual({
    headers: { Code: 'f%C3%BCr/sie', 'Content-Type': 'application/json' },
    body: error,
  });
  expect(logged.mock.calls[0]![0]).toMatchObject({ request_id: 'one', err: expect.any(TypeError) });
});
