import { describe } from 'vitest';

// One file runs them all, because loading the generator costs more than most of these suites.
describe('one-instance', () => import('./services/one-instance.suite.js'));
describe('two-instances', () => import('./services/two-instances.suite.js'));
describe('outages', () => import('./services/outages.suite.js'));
describe('sessions', () => import('./services/sessions.suite.js'));
describe('tracing', () => import('./services/tracing.suite.js'));
