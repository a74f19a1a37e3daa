import { expect, it, onTestFinished } from 'vitest';
import { applyToApp, removeFromApp } from '../../src/index.js';
import { appProject, drift, listen, run, sources } from './support.js';

/** Helpers that import in a cycle, change an export, have only types, or have only effects. */
const STANDARD = {
  'specs/transformations.yaml': 'standards: [./count]\ntransformations: [{ id: count }]',
  'specs/count/standard.yaml': 'id: count',
  'specs/count/middleware.ts': `import './effect';
import describe, { add, total } from './lib/counter.js';
export * from './types.js';
export const unit: string = 'calls';
export default () => (_req, res, next) => {
  add();
  res.set('X-Count', [total, describe(), globalThis.effect].join(' '));
  next();
};`,
  'specs/count/lib/counter.ts': `import { unit } from '../middleware.js';
export let total = 0;
export const add = () => total++;
export default () => unit;`,
  'specs/count/types.ts': 'export interface Unused {}',
  'specs/count/effect.ts': "globalThis.effect = 'done';",
};

const ROUTES = `const app = express();\napp.get('/', (req, res) => res.json(1));\n${listen('app')}`;
const APPS = {
  'app.cjs': `const express = require('express');\n${ROUTES}`,
  'app.mjs': `import express from 'express';\n${ROUTES}`,
};

it.each(Object.entries(APPS))('runs an own standard in %s, and removes it', async (entry, code) => {
  const project = appProject({ ...STANDARD, 'package.json': '{}\n', [entry]: code });
  const before = sources(project);
  await applyToApp({ cwd: project.dir });
  const app = await run(project, entry);
  onTestFinished(async () => void (await app.stop()));
  await app.call('GET', '/');
  expect((await app.call('GET', '/')).headers.get('x-count')).toBe('2 calls done');
  expect(await drift(project)).toEqual([]);
  await removeFromApp({ cwd: project.dir });
  expect(sources(project)).toEqual(before);
});

it.each(['import.meta.url;', 'await 1;'])('refuses %j in a CommonJS app', async (line) => {
  const files = { ...STANDARD, 'specs/count/effect.ts': `\n${line}`, 'app.cjs': APPS['app.cjs'] };
  await expect(applyToApp({ cwd: appProject(files).dir })).rejects.toMatchObject({
    diagnostics: [
      { code: 'standard/syntax', location: { file: 'specs/count/effect.ts', line: 2 } },
    ],
  });
});
