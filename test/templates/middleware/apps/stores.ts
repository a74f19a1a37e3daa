import { onTestFinished } from 'vitest';
import { dropKeys, noRedis, redisVariables } from '../../../support/redis.js';
import { EXPRESS_VERSIONS, type AppOptions } from './support.js';

/** Where a standard can keep its state. `options` creates a separate store for a test. */
export const STORES: { name: string; missing: boolean; options(): AppOptions }[] = [
  ...EXPRESS_VERSIONS.map(([version, express]) => ({
    name: `Express ${version}`,
    missing: false,
    options: () => ({ express }),
  })),
  {
    name: 'Redis',
    missing: noRedis,
    options() {
      const variables = redisVariables();
      onTestFinished(() => dropKeys(variables));
      return { variables };
    },
  },
];
