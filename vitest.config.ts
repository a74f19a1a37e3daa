import './scripts/loopback/guard.cjs';
import { defineConfig } from 'vitest/config';

/** These replace modules, globals or the environment, so each needs a process of its own. */
const ISOLATED = ['test/diff/commands.test.ts', 'test/templates/engine/secrets/secrets.test.ts'];

/** Suites that wait on real time or start many processes. `npm run test:slow` runs them. */
const SLOW = ['test/**/*.slow.test.ts'];

// Many tests compile and start a service; the limits only catch a hang.
const shared = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    maxWorkers: '100%',
    projects: [
      {
        // Loading and warming up the compiler for each file would take a third of the run.
        test: {
          ...shared,
          name: 'tool',
          isolate: false,
          unstubEnvs: true,
          include: ['test/**/*.test.ts'],
          exclude: [...ISOLATED, ...SLOW, '**/node_modules/**'],
        },
      },
      { test: { ...shared, name: 'isolated', include: ISOLATED } },
      { test: { ...shared, testTimeout: 600_000, name: 'slow', include: SLOW } },
    ],
  },
});
