import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeText } from '../../src/workspace/merge.js';

// Few different lines, so that some repeat and some are unique.
const text = fc
  .array(fc.constantFrom(...'aabbcdefgh'), { maxLength: 12 })
  .map((lines) => lines.map((line) => `${line}\n`).join(''));

test('if only one side changed, or both did alike, the result is that side', () => {
  const property = fc.property(text, text, (base, changed) => {
    const merged = { text: changed, conflicts: [] };
    expect(mergeText(changed, base, base)).toEqual(merged);
    expect(mergeText(base, base, changed)).toEqual(merged);
    expect(mergeText(changed, base, changed)).toEqual(merged);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a line that either side adds is in the result, or there is a conflict', () => {
  const property = fc.property(text, text, text, text, text, (base, a, b, c, d) => {
    const { text, conflicts } = mergeText(`${a}mine\n${b}`, base, `${c}new\n${d}`);
    expect(text).toContain('new\n');
    expect(text.includes('mine\n') || conflicts.length > 0).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a conflict has its position in the edited text, and takes the generated lines', () => {
  expect(mergeText('0\na\nb\nmine\nd\n', 'a\nb\nc\nd\n', 'a\nb\nnew\nd\ne')).toEqual({
    text: '0\na\nb\nnew\nd\ne',
    conflicts: [{ index: 3, base: ['c\n'], generated: ['new\n'] }],
  });
});
