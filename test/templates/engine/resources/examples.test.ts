import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { beforeAll, expect, it } from 'vitest';
import { builtProject } from '../../../support/build.js';
import { typeErrors } from '../../../support/type-errors.js';

const api = `
resources:
  Project:
    fields:
      name: { type: string }
      archived: { type: boolean, default: false }
  Task:
    parent: Project
    fields:
      title: { type: string }
      status: { enum: [todo, doing, done], default: todo }
      priority: { type: integer, default: 3 }
jobs:
  notify:
    payload:
      task_id: { type: string }
`;

/** What the examples may use without declaring it. */
const PRELUDE = `import { conflict, err, forbidden, ok, type Env } from '../domain/index.js';
import type { TaskHooks } from '../domain/resources.js';
import { kysely } from '../storage/tables.js';

declare const env: Env, id: string, url: string, after: string, updated_at: string;
`;

let dir: string;
beforeAll(async () => {
  dir = (await builtProject({ api })).service();
});

/** Each example of an engine file, as a block of statements. */
function examplesIn(file: string): string[] {
  const text = fs.readFileSync(path.join(dir, 'src/engine/resources', file), 'utf8');
  const blocks: string[] = [];
  const visit = (node: ts.Node): void => {
    for (const { tagName, comment } of ts.getJSDocTags(node)) {
      if (tagName.text !== 'example') continue;
      const code = ts.getTextOfJSDocComment(comment)!;
      const isHook = file === 'hooks.ts' && ts.isPropertySignature(node);
      blocks.push(isHook ? `{ const hooks: TaskHooks = { ${code} }; }` : `{\n${code}\n}`);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true));
  expect(blocks.length, file).toBeGreaterThan(0);
  expect(blocks, file).toHaveLength(text.split('@example').length - 1);
  return blocks;
}

it('type-checks the examples of Env, Repository and the hooks in a generated service', () => {
  const blocks = ['core-env.ts', 'storage.ts', 'hooks.ts'].flatMap(examplesIn);
  // The last line proves that this file is checked at all.
  const source = `${PRELUDE}${blocks.join('\n')}\nenv.store.missing;\n`;
  fs.writeFileSync(path.join(dir, 'src/custom/examples.ts'), source);
  const errors = typeErrors([dir]).filter((error) => !error.includes('is never read'));
  expect(errors).toEqual([expect.stringContaining("Property 'missing' does not exist")]);
});

it("shows the examples on the service's own types, as an editor does", () => {
  const file = path.join(dir, 'src/custom/hovered.ts');
  const hovered = ['hooks.beforeCreate', 'env.transaction', 'env.store.task.count'];
  fs.writeFileSync(file, `${PRELUDE}declare const hooks: TaskHooks;\n${hovered.join(';\n')};\n`);
  const program = ts.createProgram([file], { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const tags = program
    .getSourceFile(file)!
    .statements.filter(ts.isExpressionStatement)
    .map(({ expression }) => checker.getSymbolAtLocation(expression)!.getJsDocTags(checker));
  expect(tags).toMatchObject(hovered.map(() => [{ name: 'example' }]));
});
