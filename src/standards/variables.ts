import type { Variable } from './standard.js';

export const redisVariables: Variable[] = [
  {
    name: 'REDIS_URL',
    description: 'The Redis server that instances share; without it, each uses its own memory.',
    example: 'redis://127.0.0.1:6379',
  },
  { name: 'REDIS_PREFIX', description: "Starts each Redis key; by default the service's name." },
];
