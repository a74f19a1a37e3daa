import { describe } from 'vitest';

// One file runs them all, because loading the generator costs more than most of these suites.
describe('instances', () => import('./services/instances.suite.js'));
describe('sessions', () => import('./services/sessions.suite.js'));
describe('tracing', () => import('./services/tracing.suite.js'));
