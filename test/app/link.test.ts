import { expect, it } from 'vitest';
import { link } from '../../src/app/link/index.js';
import { applyToApp, initApp } from '../../src/index.js';
import { appProject } from './support.js';

it('keeps what the exports need, merges the small modules, and imports across the rest', () => {
  const templates = new Map(
    Object.entries({
      'index.ts': `import { hash } from 'node:crypto';
import { Platform } from './engine/runtime/platform.js';
import { unused } from './other.js';
export const wanted = (): unknown => new Platform().first(hash);
export const unwanted = unused;`,
      'other.ts': 'export const unused = 1;',
      'engine/runtime/platform.ts': `import { now, type Time } from './clock.js';
export class Platform {
  first(_value: unknown): Time { return this.second(); }
  second(): Time { return now(); }
  third(): void {}
}`,
      'engine/runtime/clock.ts':
        'export type Time = number;\n/** Why. */\nexport const now = Date.now;',
    }),
  );
  expect(Object.fromEntries(link(templates, ['wanted']))).toEqual({
    'index.ts': `import { hash } from 'node:crypto';
import { Platform } from './engine/core.js';

export const wanted = (): unknown => new Platform().first(hash);
`,
    'engine/core.ts': `

export class Platform {
  first(_value: unknown): Time { return this.second(); }
  second(): Time { return now(); }
}

type Time = number;
/** Why. */
const now = Date.now;
`,
  });
});

it.each([
  [
    true,
    ['engine/core.js', 'engine/errors.js', 'index.js', 'manifest.json', 'middleware/request-id.js'],
  ],
  [false, expect.objectContaining({ length: 7 })],
])(
  'gives an app with keepResponses %s only the files that it needs',
  async (keepResponses, files) => {
    const project = appProject({
      'package.json': '{ "dependencies": { "express": "^5.0.0" } }',
      'app.js': "const app = require('express')();\napp.get('/', (req, res) => res.json(1));",
    });
    await initApp({ cwd: project.dir, keepResponses, force: true });
    await applyToApp({ cwd: project.dir });
    const contents = project.contents('standards');
    expect(Object.keys(contents)).toEqual(files);
    expect(Object.values(contents).join()).not.toMatch(
      /forwardRejections|envelopeIfJson|healthChecks/,
    );
  },
);
