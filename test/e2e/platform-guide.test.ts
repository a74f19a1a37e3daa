import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { REPO } from '../support/project.js';

const read = (file: string) => fs.readFileSync(path.join(REPO, file), 'utf8');

test('the files that the platform guide shows are those of the example', () => {
  const shown = [...read('docs/platform.md').matchAll(/^`(\S+)`:\n\n```\w+\n([^]*?)^```$/gm)];
  expect(shown.length).toBeGreaterThan(10);
  for (const [, file, text] of shown) expect(text, file).toBe(read(`examples/platform/${file}`));
});
