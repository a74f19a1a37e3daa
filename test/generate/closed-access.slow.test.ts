import { expect, test } from 'vitest';
import { build } from '../../src/index.js';
import { projectWith } from '../support/build.js';
import { runSuite } from '../verify/support.js';

const API = `
resources:
  Country:
    roles: [editor]
    batch: true
    fields: { code: { type: string, unique: true } }
    access: { create: [], update: [], delete: [], members: [] }
  City:
    parent: Country
    fields: { twin: { references: Country } }
  Ballot:
    access: { read: [] }
  Mark:
    parent: Ballot
    fields: { text: { type: string } }
operations:
  count_ballot: { route: 'POST /ballots/{ballot_id}/count', within: Ballot, body: { n: { type: integer } } }
`;

test("a service's own tests pass when rules admit nobody, and still read its rows", async () => {
  const project = projectWith({ api: API });
  await build({ cwd: project.dir });
  const { passed, skipped, failed } = await runSuite(project);
  expect({ skipped, failed }).toEqual({
    skipped: ['City keeps the row that twin names (409)'],
    failed: [],
  });
  expect(passed).toEqual(
    expect.arrayContaining([
      'Country is listed in pages',
      'Country rejects a bad create_country',
      'City is created, and read back',
      'Ballot is deleted',
      'access to Country update_country',
      'Mark rejects a bad get_mark',
      'count_ballot rejects a bad count_ballot',
    ]),
  );
});
