import { expect, it } from 'vitest';
import { applied, findings, long, strip, ROUTES } from './support.js';

const OURS = "import { envelope } from '../middleware/response.js';";
const [A, Z] = ["import a from './a.js';", "import z from './z.js';"];
const [BEGIN, END] = ['// [IMPORTS', '// IMPORTS]'];
const merged = (names: string) => OURS.replace('envelope', names);

const fileWith = (lines: string[], body: string) =>
  `${lines.join('\n')}\nexport function f(req, res) {\n${body}\n}\n`;

it.each([
  [
    "the user's imports inside the region",
    [BEGIN, OURS, A, '// about z', Z, END],
    [A, '// about z', Z],
  ],
  ['the import above its markers', [OURS, A, BEGIN, END], [A]],
  ['the END marker first', [END, A, BEGIN, OURS, Z], [A, Z]],
  ['a name of the user added', [BEGIN, merged('Envelope, envelope'), END], [merged('Envelope')]],
  ["the import merged into the user's", [merged('envelope, other'), BEGIN, END], [merged('other')]],
])('a file with %s passes the check, and loses only what was injected', (_, sorted, rest) => {
  const send = '// [RESPONSE_WRAP\nres.json(envelope(res, 1));\n// RESPONSE_WRAP]';
  const text = long(fileWith(sorted, send));
  expect(findings(text)).toEqual([]);
  expect(applied(text)).toBe(text);
  expect(strip(text).files.get(ROUTES)).toBe(fileWith(rest, 'res.json(1);'));
});

it("leaves the user's own import of the same name", () => {
  const text = fileWith([OURS], 'res.json(envelope(res, 1));\nres.json(2);');
  expect(applied(text)).toContain('stdEnvelope(res, 2)');
  expect(strip(applied(text)).files.get(ROUTES)).toBe(text);
});
