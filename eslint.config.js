import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const BELOW_MODEL = ['model', 'spec', 'standards', 'diagnostics'];
const BELOW_PIPELINE = [
  'report',
  'diff',
  'migrate',
  'inject',
  'generate',
  'workspace',
  ...BELOW_MODEL,
];

/** The folders of src/ that each folder may import. docs/architecture.md has the picture. */
const MAY_IMPORT = {
  cli: ['commands', 'status', 'diff', 'diagnostics'],
  commands: ['status', 'app', 'check', 'verify', 'pipeline', ...BELOW_PIPELINE],
  status: ['app', 'check', 'pipeline', ...BELOW_PIPELINE],
  testing: ['app', 'pipeline', ...BELOW_PIPELINE],
  app: ['pipeline', ...BELOW_PIPELINE],
  check: ['pipeline', ...BELOW_PIPELINE],
  verify: ['pipeline', ...BELOW_PIPELINE],
  pipeline: BELOW_PIPELINE,
  report: ['inject', 'generate', ...BELOW_MODEL],
  diff: ['generate', ...BELOW_MODEL],
  migrate: ['generate', ...BELOW_MODEL],
  generate: BELOW_MODEL,
  inject: ['diagnostics'],
  workspace: ['diagnostics'],
  model: ['spec', 'standards', 'diagnostics'],
  spec: ['standards', 'diagnostics'],
  standards: ['diagnostics'],
  diagnostics: [],
};

const restrictImports = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const PARTICULAR_STANDARD = {
  regex: '/standards/built-in/',
  message: 'Ask the descriptors for a feature instead of naming a standard.',
};

function upwardFrom(folder) {
  const others = Object.keys(MAY_IMPORT).filter(
    (each) => each !== folder && !MAY_IMPORT[folder].includes(each),
  );
  return {
    regex: `^(\\.\\./)+(${others.join('|')})/`,
    message: `src/${folder} may import only: ${MAY_IMPORT[folder].join(', ') || 'its own files'}.`,
  };
}

export default defineConfig(
  { ignores: ['**/dist', '**/.scratch', 'test/upgrade/inputs', 'test/golden/*/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: [
      'src/**/*.ts',
      'templates/{service,client}/src/**/*.ts',
      'templates/standards/**/*.ts',
      'artifacts/*/gen/typescript/src/**/*.ts',
    ],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-call': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  Object.keys(MAY_IMPORT).map((folder) =>
    restrictImports([`src/${folder}/**`], upwardFrom(folder), PARTICULAR_STANDARD),
  ),
  restrictImports(['src/model/standards/auth.ts'], upwardFrom('model')),
  restrictImports(['templates/service/src/engine/**'], {
    regex: '^(\\.\\./)+((api|custom|domain|middleware|storage)/|(env|main|server)\\.js$)',
    message: 'The engine imports nothing from the rest of the service.',
  }),
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['test/**/*.ts'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
