// Stands in for vitest in a service under mutation, so that one process can run any one of the
// generated tests again and again. The rest, such as `expect`, is the real thing.
export * from 'REAL_VITEST';

// A custom matcher asks for the state of vitest's worker.
globalThis.__vitest_worker__ = { config: {} };

export const collected = { tests: [], titles: [], cleanups: [] };

export function describe(title, body) {
  collected.titles.push(title);
  body();
  collected.titles.pop();
}

export function it(title, run) {
  const { tests, titles, cleanups } = collected;
  tests.push({ name: [...titles, title].join(' '), run, cleanups });
}

export function afterEach(cleanup) {
  collected.cleanups.push(cleanup);
}
