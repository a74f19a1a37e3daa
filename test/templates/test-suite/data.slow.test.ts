import fs from 'node:fs';
import { expect, it } from 'vitest';
import { build, verify } from '../../../src/index.js';
import { projectWith } from '../../support/build.js';
import { billing } from '../engine/resources/billing.js';

it('verifies a service that has every option of a resource', async () => {
  const awkward = `
  Pair:
    fields:
      members: { type: array, references: Legacy, minItems: 2 }
      twin_id: { references: Pair, optional: true, filter: true }
  Ticket:
    key: code
    fields:
      code: { type: string, unique: true, readOnly: true, optional: true }
operations:`;
  const hook = `import { randomUUID } from 'node:crypto';
import type { TicketHooks } from '../../domain/resources.js';
export const hooks: TicketHooks = {
  beforeCreate(_env, { values }) {
    values.code = randomUUID();
  },
};
`;
  const project = projectWith({
    ...billing,
    api: billing.api.replace('\noperations:', awkward),
    custom: { ...billing.custom, 'hooks/ticket.ts': hook },
  });
  await build({ cwd: project.dir });
  const { diagnostics } = await verify({ cwd: project.dir, runs: 5 });
  expect(diagnostics).toEqual([]);
  expect(project.read('artifacts/v1/gen/standardization-report.yaml')).toContain(
    'naturality_verified: true',
  );
});

it('gives a service no file of an option that it does not use', async () => {
  const featuresOf = async (Crate: object) => {
    const project = projectWith({ api: { resources: { Crate } } });
    await build({ cwd: project.dir });
    const files = fs.readdirSync(project.service(), { recursive: true, encoding: 'utf8' });
    return files
      .filter((file) =>
        /^src(?!.*migrator).*(features\/|tenant|restore|history|include|relations|filters)/.test(
          file,
        ),
      )
      .sort();
  };
  expect(await featuresOf({})).toEqual([]);
  expect(await featuresOf({ audit: true })).toEqual([
    'src/engine/resources/history.ts',
    'src/engine/sql/features/audit.ts',
  ]);
});
