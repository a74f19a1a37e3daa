// The switches of mutants.ts. A mutant is `reached` when it would have changed a value, so a check
// that never reaches one need not be run for it.

type Comparable = number | string;

const COMPARISONS: Record<string, (one: Comparable, other: Comparable) => boolean> = {
  '<': (one, other) => one < other,
  '<=': (one, other) => one <= other,
  '>': (one, other) => one > other,
  '>=': (one, other) => one >= other,
};

export const state = { active: process.env.MUTANT, reached: new Set<string>() };

function takes(id: string): boolean {
  state.reached.add(id);
  return id === state.active;
}

const switches = {
  condition: (toTrue: string, toFalse: string, value: unknown) =>
    takes(value ? toFalse : toTrue) ? !value : value,
  boundary(id: string, one: Comparable, operator: string, other: Comparable) {
    const value = COMPARISONS[operator]?.(one, other);
    return one <= other && one >= other && takes(id) ? !value : value;
  },
  quantifier(
    id: string,
    list: unknown[],
    method: 'some' | 'every',
    test: (...args: unknown[]) => unknown,
  ) {
    // A test may have effects, so the list is walked once. With one item, the two agree.
    const other = method === 'some' ? 'every' : 'some';
    return list[list.length !== 1 && takes(id) ? other : method](test);
  },
  keeps: (id: string) => !takes(id),
  spread: (id: string, value: object | undefined) =>
    Object.keys(value || {}).length > 0 && takes(id) ? {} : value,
};

Object.assign(globalThis, { $mutant: switches });
