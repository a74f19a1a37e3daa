import { describe } from 'vitest';

// One file runs them all, because loading the generator costs more than most of these suites.
describe('auth', () => import('./apps/auth.suite.js'));
describe('cache', () => import('./apps/cache.suite.js'));
describe('descriptors', () => import('./apps/descriptors.suite.js'));
describe('headers', () => import('./apps/headers.suite.js'));
describe('idempotency', () => import('./apps/idempotency.suite.js'));
describe('metrics', () => import('./apps/metrics.suite.js'));
describe('own-standards', () => import('./apps/own-standards.suite.js'));
describe('process', () => import('./apps/process.suite.js'));
describe('propagation', () => import('./apps/propagation.suite.js'));
describe('public-keys', () => import('./apps/public-keys.suite.js'));
describe('rate-limit', () => import('./apps/rate-limit.suite.js'));
describe('resilience', () => import('./apps/resilience.suite.js'));
describe('variables', () => import('./apps/variables.suite.js'));
describe('wire-format', () => import('./apps/wire-format.suite.js'));
