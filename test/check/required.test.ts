import fs from 'node:fs';
import { expect, test } from 'vitest';
import { requiredFindings } from '../../src/check/required.js';
import { Project as ProjectFolder } from '../../src/workspace/project.js';
import { Project } from '../support/project.js';

const EMPTY = 'version: 1.0';
const FILES = {
  'node_modules/acme/transformations.yaml': 'extends: ./part.yaml',
  'node_modules/acme/part.yaml': EMPTY,
  'node_modules/team/transformations.yaml': 'extends: [acme, nested]',
  'node_modules/team/node_modules/nested/transformations.yaml': EMPTY,
  'acme/transformations.yaml': EMPTY,
  'org/base/transformations.yaml': 'extends: ../locks.yaml',
  'org/locks.yaml': EMPTY,
  'locks.yaml': EMPTY,
};

function passes(extended: string | undefined, required: string): boolean {
  const project = new Project(FILES);
  if (extended) project.write('specs/transformations.yaml', `extends: ${extended}`);
  fs.symlinkSync(project.path('org/base'), project.path('link'), 'junction');
  return requiredFindings(new ProjectFolder(project.dir), required).length === 0;
}

test.each([
  ['acme', 'acme', true],
  ['team', 'acme', true],
  ['team', 'nested', true],
  ['team', './node_modules/acme/part.yaml', true],
  ['../org/base', 'org/base', true],
  ['acme/part.yaml', 'acme', false],
  ['../acme', 'acme', false],
  ['../link', 'org/base', false],
  ['[acme, missing]', 'acme', false],
  ['acme', 'missing', false],
  ['acme', '', false],
  ['[]', './specs', false],
  [undefined, 'acme', false],
])('extends: %s, --require %j passes: %s', (extended, required, expected) => {
  expect(passes(extended, required)).toBe(expected);
});
