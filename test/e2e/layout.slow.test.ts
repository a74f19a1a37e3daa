import fs from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { REPO } from '../support/project.js';

test('TaskFlow has at most 40 source files of its own', () => {
  const source = path.join(REPO, 'artifacts/v1/gen/typescript/src');
  const own = fs
    .readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !/^(engine|middleware)\b/.test(file));
  expect(own).toContain('main.ts');
  expect(own.length).toBeLessThanOrEqual(40);
});

const eslint = new ESLint({
  cwd: REPO,
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
  ruleFilter: ({ ruleId }) => ruleId === 'no-restricted-imports',
});

test.each([
  ['src/check/files.ts', '../commands/check.js', 1],
  ['src/check/files.ts', '../pipeline/load.js', 0],
  ['src/spec/openapi/link.ts', '../../model/names.js', 1],
  ['src/standards/view.ts', '../spec/types.js', 1],
  ['src/generate/api.ts', '../standards/built-in/cors.js', 1],
  ['src/model/standards/auth.ts', '../../standards/built-in/auth.js', 0],
  ['templates/service/src/engine/http/api.ts', '../../middleware/auth.js', 1],
  ['templates/service/src/engine/http/api.ts', '../../env.js', 1],
])('in %s, an import of %s breaks %i rules', async (filePath, module, count) => {
  const [result] = await eslint.lintText(`import type { A } from '${module}';\n`, { filePath });
  expect(result!.messages.map(({ ruleId }) => ruleId)).toEqual(
    Array(count).fill('no-restricted-imports'),
  );
});

test('every folder of src/ has a place in the order of imports', async () => {
  const folders = fs.readdirSync(path.join(REPO, 'src')).filter((name) => !name.endsWith('.ts'));
  for (const folder of folders) {
    const { rules } = await eslint.calculateConfigForFile(`src/${folder}/any.ts`);
    expect(rules, folder).toHaveProperty('no-restricted-imports');
  }
});
