import path from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { Project, REPO } from '../support/project.js';

/** A small heap shows in seconds what a larger one does with a larger file. */
async function genCode(name: string, text: string, heap: number) {
  const project = new Project({
    'specs/transformations.yaml': 'version: 1.0',
    [`specs/${name}`]: text,
  });
  const args = [`--max-old-space-size=${heap}`, path.join(REPO, 'bin/stdgen.js'), 'gen-code'];
  return execa(process.execPath, args, { cwd: project.dir, reject: false, all: true });
}

const list = (length: number) => `[${'1,'.repeat(length)}1]`;

test.each([
  ['api.yaml', `x-a: ${list(3_500_000)}`],
  ['openapi.json', `{"openapi":"3.1.0","x-a":${list(15_000_000)}}`],
])('a dense list in %s that the heap cannot hold gets a message', async (name, text) => {
  const { exitCode, all } = await genCode(name, text, 128);
  expect(all).toMatch(
    /spec\/limit: The file has too many values for Node's heap[^]*max-old-space-size/,
  );
  expect(exitCode).toBe(2);
});

test('the same list is too long for one heap, and loads on a larger one', async () => {
  const text = `x-a: ${list(300_000)}`;
  expect((await genCode('api.yaml', text, 128)).exitCode).toBe(2);
  expect((await genCode('api.yaml', text, 320)).exitCode).toBe(0);
});
