import { expect, test } from 'vitest';
import { initStandard } from '../../src/index.js';
import { loadService } from '../../src/pipeline/load.js';
import { Project } from '../support/project.js';

test.each([
  ['standards/Audit Trail', 'audit_trail', 'auditTrail'],
  ['store', 'store', 'storeValue'],
  ['class', 'class', 'class_'],
])('the standard in %j builds without a warning', async (standard, id, value) => {
  const spec = { standards: [`../${standard}`], transformations: [{ id }] };
  const project = new Project({ 'specs/transformations.yaml': JSON.stringify(spec) });
  expect(await initStandard({ cwd: project.dir, standard })).toMatchObject({ id });
  const { service, diagnostics } = loadService(project.dir, 'specs');
  expect(diagnostics).toEqual([]);
  expect(service.standards.at(-1)!.standard).toMatchObject({ id, values: [{ name: value }] });
});

test.each([
  ['auth', 2, /stdgen uses it/],
  ['2fa', 2, /the first a letter/],
  ['../outside', 2, /outside the project/],
  ['taken', 1, /already a file here/],
])('%j is refused, and nothing is written', async (standard, exitCode, message) => {
  const project = new Project({ 'taken/middleware.ts': 'mine' });
  await expect(initStandard({ cwd: project.dir, standard })).rejects.toMatchObject({
    exitCode,
    message: expect.stringMatching(message),
  });
  expect(project.contents()).toEqual({ 'taken/middleware.ts': 'mine' });
});
