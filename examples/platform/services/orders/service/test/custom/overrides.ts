import type { Overrides } from '../support/spec.js';

// A quote needs the catalog service.
export const overrides: Overrides = { skip: ['quote'] };
