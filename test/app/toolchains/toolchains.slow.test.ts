// Real linters, formatters, compilers and coverage tools, from the two packages beside this file.
import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, it } from 'vitest';
import { applyToApp, initApp, removeFromApp } from '../../../src/index.js';
import { REPO, type Project } from '../../support/project.js';
import { appProject, drift, enable, sources } from '../support.js';
import { appFiles, visitAll } from './app.js';

interface Case {
  toolchain: 'legacy' | 'current';
  kind: Parameters<typeof appFiles>[0];
  files?: Record<string, object | string>;
  packageJson?: object;
  checks: string[];
  fixers?: string[];
  /** The config that needs an ignore entry. */
  edits?: string;
  /** Its import sorter wants a blank line outside the markers, so the fixer has to run once. */
  needsFixer?: boolean;
}

const eslint = { checks: ['eslint . --max-warnings 0'], fixers: ['eslint . --fix'] };
const prettier = { checks: ['prettier --check .'], fixers: ['prettier --write .'] };
const biome = {
  checks: ['biome ci --colors=off --error-on-warnings .'],
  fixers: ['biome check --write --unsafe .'],
};
const flatConfig = (imports: string, entry: string) => ({
  'eslint.config.js': `import js from '@eslint/js';\n${imports}\nexport default [\n  js.configs.recommended,\n  ${entry},\n];\n`,
});
const tsconfig = (compilerOptions: object) => ({
  'tsconfig.json': {
    compilerOptions: { esModuleInterop: true, types: ['node'], ...compilerOptions },
    include: ['src'],
  },
});

const CASES: Record<string, Case> = {
  'ESLint 8 with airbnb': {
    toolchain: 'legacy',
    kind: 'commonjs',
    files: { '.eslintrc.json': { root: true, extends: 'airbnb-base' } },
    // It would otherwise find this repository's flat config.
    checks: eslint.checks.map((command) => `ESLINT_USE_FLAT_CONFIG=false ${command}`),
    fixers: eslint.fixers.map((command) => `ESLINT_USE_FLAT_CONFIG=false ${command}`),
  },
  'ESLint 9': {
    toolchain: 'current',
    kind: 'esm',
    files: flatConfig('', "{ rules: { 'max-len': ['error', 100] } }"),
    ...eslint,
  },
  'ESLint 9 with an old parser': {
    toolchain: 'current',
    kind: 'esm',
    files: flatConfig('', '{ languageOptions: { ecmaVersion: 2018 } }'),
    edits: 'eslint.config.js',
    ...eslint,
  },
  'ESLint 9 with an import sorter': {
    toolchain: 'current',
    kind: 'esm',
    files: flatConfig(
      "import sort from 'eslint-plugin-simple-import-sort';\n",
      "{ files: ['src/**'], plugins: { sort }, rules: { 'sort/imports': 'error' } }",
    ),
    needsFixer: true,
    ...eslint,
  },
  'Prettier 2': {
    toolchain: 'legacy',
    kind: 'commonjs',
    files: { '.prettierrc': {} },
    ...prettier,
  },
  'Prettier 3': {
    toolchain: 'current',
    kind: 'typescript',
    files: { '.prettierrc': { semi: false, singleQuote: true, tabWidth: 4, printWidth: 120 } },
    ...prettier,
  },
  'Prettier with --config': {
    toolchain: 'current',
    kind: 'esm',
    files: { '.prettierrc': { useTabs: true, tabWidth: 4, endOfLine: 'crlf' } },
    packageJson: { scripts: { format: 'prettier --config .prettierrc --check .' } },
    checks: ['prettier --config .prettierrc --check .'],
    fixers: ['prettier --config .prettierrc --write .'],
    edits: '.prettierignore',
  },
  'Biome 1': {
    toolchain: 'legacy',
    kind: 'esm',
    files: { 'biome.json': { organizeImports: { enabled: true } } },
    packageJson: { devDependencies: { '@biomejs/biome': '^1.9.4' } },
    edits: 'biome.json',
    ...biome,
  },
  'Biome 2': { toolchain: 'current', kind: 'typescript', files: { 'biome.json': {} }, ...biome },
  'Biome 2 with a style of its own': {
    toolchain: 'current',
    kind: 'esm',
    files: {
      'biome.json': {
        formatter: { indentStyle: 'space', indentWidth: 4, lineWidth: 100 },
        javascript: { formatter: { quoteStyle: 'single', semicolons: 'asNeeded' } },
      },
    },
    ...biome,
  },
  'tsc with checkJs': {
    toolchain: 'current',
    kind: 'commonjs',
    files: {
      ...tsconfig({
        checkJs: true,
        strict: true,
        noImplicitAny: false,
        module: 'node16',
        skipLibCheck: true,
      }),
    },
    checks: ['tsc --noEmit'],
  },
  'TypeScript 4.9': {
    toolchain: 'legacy',
    kind: 'typescript',
    files: tsconfig({ target: 'es2020', module: 'commonjs', declaration: true, outDir: 'dist' }),
    packageJson: { devDependencies: { typescript: '4.9' } },
    checks: ['tsc', 'node dist/app.js'],
  },
  "Jest's thresholds": {
    toolchain: 'legacy',
    kind: 'commonjs',
    files: {
      'test/app.test.js': `${visitAll("require('../src/app')")}test('all', visitAll, 100000);`,
    },
    packageJson: {
      jest: { collectCoverageFrom: ['src/**'], coverageThreshold: { global: { functions: 100 } } },
    },
    checks: ['jest --coverage --coverageReporters=none'],
  },
  "c8's thresholds": {
    toolchain: 'current',
    kind: 'commonjs',
    files: { 'test/app.js': `${visitAll("require('../src/app')")}visitAll();` },
    checks: [
      'c8 --all --src src --check-coverage --lines 95 --temp-directory dist -r text node test/app.js',
    ],
  },
};

const modulesOf = (toolchain: string) => path.join(import.meta.dirname, toolchain, 'node_modules');

beforeAll(async () => {
  for (const toolchain of ['legacy', 'current']) {
    const cwd = path.dirname(modulesOf(toolchain));
    const { failed: isMissing } = await execa('npm', ['ls'], { cwd, reject: false });
    if (isMissing) await execa('npm', ['ci', '--ignore-scripts'], { cwd });
  }
}, 600_000);

function projectFor({ toolchain, kind, files = {}, packageJson }: Case): Project {
  const type = kind === 'esm' ? 'module' : undefined;
  const all = {
    'package.json': { type, dependencies: { express: '*' }, ...packageJson },
    ...files,
  };
  const texts = Object.entries(all).map(([file, value]) => [
    file,
    typeof value === 'string' ? value : `${JSON.stringify(value, null, 2)}\n`,
  ]);
  const project = appProject({ ...appFiles(kind), ...Object.fromEntries(texts) });
  fs.rmSync(project.path('specs'), { recursive: true });
  fs.symlinkSync(modulesOf(toolchain), project.path('node_modules'));
  return project;
}

/** The output of each command that fails. */
async function failures(project: Project, commands: string[] = []): Promise<string[]> {
  const PATH =
    [project.dir, REPO].map((folder) => `${folder}/node_modules/.bin:`).join('') + process.env.PATH;
  const outputs: string[] = [];
  for (const command of commands) {
    const options = {
      cwd: project.dir,
      shell: true,
      reject: false,
      all: true,
      env: { PATH, NO_COLOR: '1' },
    } as const;
    const { failed, all } = await execa(command, options);
    if (failed) outputs.push(all);
  }
  return outputs;
}

describe.concurrent.each(Object.entries(CASES))('%s', (_name, each) => {
  it.for([true, false])(
    'passes as before, with keepResponses %s',
    async (keepResponses, { expect }) => {
      const project = projectFor(each);
      const cwd = project.dir;
      await failures(project, each.fixers);
      expect(await failures(project, each.checks)).toEqual([]);
      const original = sources(project);

      await initApp({ cwd, keepResponses });
      for (const id of ['logging', 'metrics', 'rate_limit']) {
        enable(project, id);
      }
      const { diagnostics, ignoredIn, wrapped } = await applyToApp({ cwd });
      expect([diagnostics, ignoredIn]).toEqual([[], each.edits ? [each.edits] : []]);
      expect(wrapped).toBe(keepResponses ? 0 : 13);
      const isFixed = each.needsFixer && !keepResponses;
      if (isFixed) await failures(project, each.fixers);
      expect(await failures(project, each.checks)).toEqual([]);

      const applied = sources(project);
      await failures(project, each.fixers);
      expect(sources(project)).toEqual(applied);
      expect(await drift(project)).toEqual([]);
      expect((await applyToApp({ cwd })).changes).toEqual([]);

      await removeFromApp({ cwd });
      if (isFixed) project.replace('src/routes/books.js', '\n\n\n', '\n\n');
      fs.rmSync(project.path('specs'), { recursive: true });
      expect(sources(project)).toEqual(original);
    },
  );
});
