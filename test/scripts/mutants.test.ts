import { ts } from 'ts-morph';
import { expect, test } from 'vitest';
import { mutate } from '../../scripts/mutation/mutants.js';
import { state } from '../../scripts/mutation/runtime.js';

const SOURCE = `const TOP = 1 < 2;
function run(size: number, list: number[], extra: object) {
  const seen = [];
  if (size < 3 && list.some((each) => each)) seen.push(TOP);
  return { seen, ...extra };
}`;

const { mutants, instrumented } = mutate('f.ts', SOURCE);
const code = ts.transpile(instrumented, { target: ts.ScriptTarget.ES2022 });

function runWith(change: string | undefined, ...args: unknown[]) {
  state.active = mutants.find((each) => each.change === change)?.id;
  state.reached.clear();
  return new Function(`${code}; return run;`)()(...args);
}

test.each([
  ['size < 3 → <=', [3, [1], {}], { seen: [true] }],
  ['size < 3 → true', [9, [1], {}], { seen: [true] }],
  ['size < 3 → false', [1, [1], {}], { seen: [] }],
  ['list.some((each) => each) → every', [1, [0, 1], {}], { seen: [] }],
  ['seen.push(TOP); → removed', [1, [1], {}], { seen: [] }],
  ['...extra → removed', [9, [], { a: 1 }], { seen: [] }],
])('the mutant %s changes the result, and is reached without being on', (change, args, changed) => {
  const original = new Function(`${ts.transpile(SOURCE)}; return run;`)()(...args);
  expect(runWith(undefined, ...args)).toEqual(original);
  expect(state.reached).toContain(mutants.find((each) => each.change === change)!.id);
  expect(runWith(change, ...args)).toEqual(changed);
  expect(changed).not.toEqual(original);
});

test('a mutant that would give the same value is not reached', () => {
  runWith(undefined, 9, [], {});
  const reached = mutants.filter(({ id }) => state.reached.has(id));
  expect(reached.map(({ change }) => change)).toEqual(['size < 3 → true']);
});
