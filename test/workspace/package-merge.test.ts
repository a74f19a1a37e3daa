import { expect, test } from 'vitest';
import { mergePackage, packageText } from '../../src/workspace/package-merge.js';

const deps = (dependencies: object) => ({ dependencies });

test.each([
  ['an addition stays', { a: '1' }, { a: '1', z: '9' }, { a: '2' }, { a: '2', z: '9' }],
  ['a changed value stays', { a: '1' }, { a: '1.5' }, { a: '1' }, { a: '1.5' }],
  ['a deleted entry comes back', { a: '1' }, {}, { a: '1' }, { a: '1' }],
  ['an unneeded entry goes', { a: '1', b: '1' }, { a: '1', b: '1' }, { a: '1' }, { a: '1' }],
  ['unless it was changed', { a: '1' }, { a: '2' }, {}, { a: '2' }],
  ['a package may have any name', {}, {}, { constructor: '1' }, { constructor: '1' }],
])('%s', (_, base, current, wanted, expected) => {
  const { merged, overrides } = mergePackage(deps(base), deps(current), deps(wanted));
  expect(merged).toEqual(deps(expected));
  expect(overrides).toEqual([]);
});

test('a package that the user had first outlives the need for it', () => {
  const first = mergePackage(deps({}), deps({ pino: '1' }), deps({ pino: '1' }));
  expect(mergePackage(first.owned, first.merged, deps({})).merged).toEqual(deps({ pino: '1' }));
});

test("when both sides changed a value, the user's stays and that is said once", () => {
  const first = mergePackage(deps({ a: '1' }), deps({ a: '1.5' }), deps({ a: '2' }));
  expect(first.merged).toEqual(deps({ a: '1.5' }));
  expect(first.overrides).toEqual([{ name: 'dependencies.a', wanted: '2' }]);
  expect(mergePackage(first.owned, first.merged, deps({ a: '2' })).overrides).toEqual([]);
});

test('indentation and line ends stay', () => {
  expect(packageText({ a: 1 }, '{\r\n\t"b": 2\r\n}')).toBe('{\r\n\t"a": 1\r\n}\r\n');
});
