import path from 'node:path';
import { expect, test } from 'vitest';
import { loadService } from '../../src/pipeline/load.js';
import { Project } from '../support/project.js';

const OLD = 'node_modules/acme';
const EMPTY = 'version: 1.0';
const FILES = {
  'package.json': '{ "name": "orders" }',
  [`${OLD}/package.json`]: '{ "name": "acme", "version": "1.0.0" }',
  [`${OLD}/transformations.yaml`]: 'extends: ./strict.yaml',
  [`${OLD}/strict.yaml`]: EMPTY,
  [`${OLD}/effects.yaml`]: 'error_types: [{ id: Old }]',
  'next/package.json': '{ "name": "acme", "version": "2.0.0" }',
  'next/transformations.yaml': EMPTY,
  'next/strict.yaml': EMPTY,
  'next/effects.yaml': 'error_types: [{ id: New }]',
  'team/transformations.yaml': 'extends: acme',
  'other.yaml': EMPTY,
  'draft.yaml': 'extends: acme/strict.yaml',
};

function load(extended: string, contract: string, more: Record<string, string> = {}) {
  const own = { 'specs/transformations.yaml': `extends: ${extended}` };
  const { dir } = new Project({ ...FILES, ...own, ...more });
  return loadService(dir, 'specs', 'service', { contract: path.join(dir, contract) }).specs;
}

test('a package is no candidate for another package', () => {
  const { extended } = load('acme', 'next', { 'next/package.json': '{ "name": "other" }' });
  expect(extended.map((spec) => spec.package)).toEqual(['acme', 'acme']);
});

test.each([
  ['acme', 'next', ['next/transformations.yaml']],
  ['acme/strict.yaml', 'next', ['next/strict.yaml']],
  ['acme', 'next/strict.yaml', [`${OLD}/transformations.yaml`, 'next/strict.yaml']],
  [
    '[../team, ../other.yaml]',
    'next',
    ['other.yaml', 'team/transformations.yaml', 'next/transformations.yaml'],
  ],
  ['[acme/strict.yaml, ../other.yaml]', 'other.yaml', ['other.yaml', `${OLD}/strict.yaml`]],
  ['not-installed', 'next', ['next/transformations.yaml']],
  ['acme/strict.yaml', 'draft.yaml', ['draft.yaml', `${OLD}/strict.yaml`]],
])('extends: %s with the candidate %s', (extended, contract, files) => {
  expect(load(extended, contract).extended.map(({ file }) => file)).toEqual(files);
});

test("names a spec's package, but not the project's own", () => {
  expect(load('[../other.yaml, acme]', 'next').extended).toEqual([
    { file: 'next/transformations.yaml', package: 'acme', version: '2.0.0' },
    { file: 'other.yaml' },
  ]);
});

test.each<[Record<string, string>, string]>([
  [{}, 'New'],
  [{ 'specs/effects.yaml': 'extends: acme' }, 'New'],
  [{ 'specs/effects.yaml': 'extends: ../e.yaml', 'e.yaml': 'error_types: [{ id: E }]' }, 'E'],
])('effects.yaml follows the candidate: %j', (files, id) => {
  expect(load('acme', 'next', files).effects.data.error_types).toEqual([{ id }]);
});

test.each([
  ['acme', 'nowhere', /neither a file nor a folder/],
  ['[]', 'next', /extends no spec/],
  ['[acme, ../other.yaml]', 'draft.yaml', /not clear which/],
])('extends: %s rejects the candidate %s', (extended, contract, message) => {
  expect(() => load(extended, contract)).toThrow(message);
});
