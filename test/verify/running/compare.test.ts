import { expect, test } from 'vitest';
import { compareBodies } from '../../../src/verify/app/bodies.js';
import { readHar } from '../../../src/verify/app/har.js';
import { compareHeaders } from '../../../src/verify/app/headers.js';
import { difference } from '../../../src/verify/app/values.js';
import type { Reply } from '../../../src/verify/remote/reply.js';
import { Project } from '../../support/project.js';
import { har } from './support.js';

const never = () => false;
const reply = (parts: Partial<Reply>): Reply => {
  return { status: 200, headers: {}, cookies: {}, text: '', body: undefined, ...parts };
};
const wrapped = (data: unknown, meta = {}) => {
  return { success: true, data, error: null, meta: { ...meta, request_id: 'r', timestamp: 't' } };
};

test.each([
  [{ id: 1, n: 1 }, { id: 2, n: 1 }, { id: 3, n: 1 }, undefined],
  [{ id: 1, n: 1 }, { id: 2, n: 1 }, { id: 3, n: 2 }, 'body.n is 2'],
  [{ id: 1 }, { id: 2 }, {}, 'body.id is missing'],
  [{ a: 1, n: 1 }, { b: 1, n: 1 }, { c: 1, n: 1 }, undefined],
  [{ a: 1, n: 1 }, { b: 1, n: 1 }, { c: 1 }, 'body.n is missing'],
  [[1], [1, 2], [], undefined],
  [[1], [1], [1, 2], 'body[1] is 2'],
  ['E\n    at f (a.js:1)', 'E\n    at f (a.js:1)', 'E\n    at f (a.js:7)\n    at g', undefined],
])('plain runs of %j and %j, against %j', (plain, again, actual, expected) => {
  expect(difference({ plain, again, actual }, 'body')?.split(' with')[0]).toBe(expected);
});

test.each([
  [[1], wrapped([1]), false],
  [[1], wrapped([2]), true],
  [{ success: true, data: 1, page: 2 }, wrapped(1, { page: 2 }), false],
  [{ success: true, data: 1, page: 2 }, wrapped(1), true],
  [
    { success: false },
    { ...wrapped(null), success: false, error: { details: [{ success: false }] } },
    false,
  ],
  [{ success: false }, { ...wrapped(null), success: false, error: { details: [] } }, true],
])('%j as %j has lost data: %s', (before, after, isLost) => {
  const plain = reply({ body: before });
  const { violation } = compareBodies(
    { plain, again: plain, actual: reply({ body: after }) },
    never,
  );
  expect(violation !== undefined).toBe(isLost);
});

test('a header may be added, but not lost, and a random cookie keeps its attributes', () => {
  const compare = (headers: Reply['headers']) => {
    const plain = (id: number) =>
      reply({ headers: { 'set-cookie': `s=${id}; HttpOnly`, vary: 'A', link: 'next' } });
    return compareHeaders(
      { plain: plain(1), again: plain(2), actual: reply({ headers }) },
      [],
      never,
    );
  };
  const good = { 'set-cookie': 's=3; HttpOnly', vary: 'Origin, A', link: 'next', 'x-new': '1' };
  expect(compare(good)).toEqual({
    changes: ['New headers: x-new', 'The vary header has another value'],
  });
  expect(compare({ ...good, link: undefined }).violation).toContain('link header is missing');
  expect(compare({ ...good, 'set-cookie': 's=3' }).violation).toContain('set-cookie');
});

test('a HAR gives its requests without their hosts and connections', () => {
  const headers = { ':authority': 'a', Host: 'a', 'Content-Length': '99', 'X-A': '1' };
  const project = new Project({ 'a.har': har(['POST /a?b=1', { n: 1 }, headers]) });
  expect(readHar(project.path('a.har'))).toEqual([
    {
      method: 'POST',
      path: '/a?b=1',
      headers: { 'x-a': '1', 'content-type': 'application/json' },
      body: Buffer.from('{"n":1}'),
    },
  ]);
});

test.each([
  ['{', 'it is not JSON'],
  ['[]', 'it has no log.entries'],
  [har(), 'it has no HTTP request'],
  [har(['GET /'], ['FETCH /']), 'in entry 2, request.method'],
  [har(['GET /', undefined, { a: 'b\nc' }]), 'in entry 1, Invalid character'],
])('a bad HAR says what is wrong: %#', (text, cause) => {
  const file = new Project({ 'a.har': text }).path('a.har');
  const message = expect.stringContaining(cause);
  expect(() => readHar(file)).toThrow(expect.objectContaining({ exitCode: 2, message }));
});
