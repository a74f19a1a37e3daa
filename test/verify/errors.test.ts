import { expect, test } from 'vitest';
import { formatOf } from '../../src/standards/built-in/error-format.js';
import { CodeModule } from '../../src/standards/code-module.js';
import { comparedBatch } from '../../src/verify/errors.js';
import { brokenInvariant } from '../../src/verify/invariants.js';

const problem = formatOf('problem')!;
const custom = formatOf(new CodeModule('formatter.ts', new Map(), { schema: {} }))!;
const BODY = { status: 404, code: 'route/not_found', request_id: 'one' };

test.each([
  [problem, 'application/problem+json; charset=utf-8', BODY, undefined],
  [problem, 'application/json', BODY, 'it is not sent as application/problem+json'],
  [problem, 'application/problem+json', { ...BODY, code: 4 }, 'it has no code'],
  [problem, 'application/problem+json', { ...BODY, status: 400 }, 'status is not that'],
  [problem, 'application/problem+json', { ...BODY, request_id: 'two' }, 'request_id is not'],
  [custom, 'application/json', {}, 'it has no X-Error-Code header'],
])('an error is checked against its format: case %#', (format, type, body, violation) => {
  const headers = { 'content-type': type, id: 'one' };
  const response = { status: 404, headers, cookies: {}, text: '', body };
  const expected = { idHeader: 'id', requestId: 'one', hasEnvelope: false, format };
  expect(brokenInvariant(response, expected)).toEqual(
    violation && expect.stringContaining(violation),
  );
});

test("a batch's problems compare with plain errors by code and details", () => {
  const compared = (error: object) => comparedBatch({ results: [{ status: 409, error }] }, problem);
  const plain = compared({ code: 'a', message: 'A', details: [1] });
  expect(compared({ code: 'a', detail: 'B', errors: [1] })).toEqual(plain);
  expect(compared({ code: 'a', errors: [2] })).not.toEqual(plain);
});
