// This folder is yours: `npm test` runs every *.test.ts in it. See ../README.md.
import type { Overrides } from '../support/spec.js';

export const overrides: Overrides = {
  // If a hook refuses made-up values, give better ones for those fields:
  // factories: { Project: (n) => ({ code: `A-${n}` }) },
  //
  // The tests read neither .env nor the environment. Settings go here:
  // variables: { PAYMENTS_URL: 'http://127.0.0.1:4010' },
};
