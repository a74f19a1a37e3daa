import { defineConfig } from 'vitest/config';

/** These replace modules, globals or the environment, so each needs a process of its own. */
const ISOLATED = [
  'test/diff/commands.test.ts',
  'test/features/secrets.test.ts',
  'test/standards/apps.test.ts',
];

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
          exclude: ISOLATED,
        },
      },
      { test: { ...shared, name: 'isolated', include: ISOLATED } },
    ],
  },
});
