// Builds the specs of the pages about your own code, and compiles each file that they show.
import fs from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { build } from '../../src/index.js';
import { projectWith } from '../support/build.js';
import { REPO } from '../support/project.js';
import { typeErrors } from '../support/type-errors.js';

it('the files that the guides show build without a warning, and compile', async () => {
  const pages = ['accounts', 'files', 'custom-code'].map((page) =>
    fs.readFileSync(path.join(REPO, `docs/${page}.md`), 'utf8'),
  );
  const blocks = (kind: string) =>
    [...pages.join('\n').matchAll(new RegExp(`^\`\`\`${kind}\\n([^]*?)\\n\`\`\`$`, 'gm'))].map(
      ([, code]) => code!,
    );
  const api: any = { operations: {} };
  for (const spec of blocks('yaml').map((text) => parse(text))) {
    const { accounts = api.accounts, resources = api.resources, operations = spec } = spec;
    Object.assign(api, { accounts, resources, operations: { ...api.operations, ...operations } });
  }
  const files = blocks('ts').flatMap((code) => {
    const file = /^\/\/ src\/custom\/(\S+)/.exec(code)?.[1];
    return file ? [[file, code]] : [];
  });
  expect(files).toHaveLength(6);

  const fields = [{ name: 'webhook_secret', type: 'String' }];
  const effects = { environment_types: [{ id: 'Settings', fields }] };
  const project = projectWith({ api, effects, custom: Object.fromEntries(files) });
  expect((await build({ cwd: project.dir })).diagnostics).toEqual([]);
  expect(typeErrors([project.service()])).toEqual([]);
  expect(typeErrors([project.path('artifacts/v1/gen/client')])).toEqual([]);
});
