import fs from 'node:fs';
import path from 'node:path';
import { build } from '../../src/index.js';
import type { Service } from '../../src/model/service.js';
import { versionFiles } from '../../src/pipeline/version-files.js';
import { inProject } from '../../src/commands/project.js';
import { SERVICE_DIR } from '../../src/files.js';
import { writePlain } from '../../src/verify/services.js';
import { builtVersion } from '../../src/workspace/versions.js';
import { mutate } from './mutants.js';
import type { Target } from './targets.js';

const REPO = path.resolve(import.meta.dirname, '../..');
const NOT_COPIED = /[\\/](node_modules|dist|\.data)$/;
const SERVERS = {
  postgres: {
    TEST_DATABASE_URL:
      process.env.STDGEN_TEST_POSTGRES ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  },
  redis: { TEST_REDIS_URL: process.env.STDGEN_TEST_REDIS_URL ?? 'redis://127.0.0.1:6379' },
};

/** The two examples, and three specs for the features and standards that those do not use. */
const SOURCES = {
  taskflow: { from: '.', only: ['specs', 'artifacts'], variables: SERVERS.redis },
  billing: { from: 'examples/billing', variables: {} },
  library: { from: 'scripts/mutation/specs/library', variables: {} },
  tenants: { from: 'scripts/mutation/specs/tenants', variables: SERVERS.postgres },
  clinic: { from: 'scripts/mutation/specs/clinic', variables: {} },
};

export interface Subject {
  name: string;
  service: Service;
  /** Both have the mutants, as a mistake in a template would be in both. */
  standardized: string;
  plain: string;
  variables: Record<string, string>;
}

export async function buildSubjects(
  scratch: string,
  targets: Target[],
  names = Object.keys(SOURCES),
): Promise<Subject[]> {
  const unknown = names.find((name) => !(name in SOURCES));
  if (unknown)
    throw new Error(`There is no subject ${unknown}: ${Object.keys(SOURCES).join(', ')}`);
  const subjects: Subject[] = [];
  for (const [name, source] of Object.entries(SOURCES).filter(([each]) => names.includes(each))) {
    const cwd = path.join(scratch, name);
    const isSpecs = source.from.startsWith('scripts');
    for (const part of 'only' in source ? source.only : ['.']) {
      const filter = (file: string): boolean => !NOT_COPIED.test(file);
      fs.cpSync(path.join(REPO, source.from, part), path.join(cwd, isSpecs ? 'specs' : part), {
        recursive: true,
        filter,
      });
    }
    await build({ cwd });
    const files = await inProject({ cwd }, async (project) => versionFiles(builtVersion(project)));
    const standardized = files.version.absolute(SERVICE_DIR);
    const plain = writePlain(standardized, path.join(cwd, 'plain'), files.plain);
    for (const folder of [standardized, plain]) instrument(folder, targets);
    subjects.push({
      name,
      service: files.service,
      standardized,
      plain,
      variables: source.variables,
    });
  }
  return subjects;
}

function instrument(serviceDir: string, targets: Target[]): void {
  for (const { file } of targets) {
    const copy = path.join(serviceDir, 'src', file);
    if (fs.existsSync(copy))
      fs.writeFileSync(copy, mutate(file, fs.readFileSync(copy, 'utf8')).instrumented);
  }
  // Hashing passwords would take most of the run.
  const passwords = path.join(serviceDir, 'src/engine/accounts/passwords.ts');
  if (fs.existsSync(passwords)) {
    fs.writeFileSync(
      passwords,
      fs.readFileSync(passwords, 'utf8').replace(/memoryCost: [\d_]+/, 'memoryCost: 8'),
    );
  }
  const standIn = path.join(serviceDir, 'node_modules/vitest');
  const text = fs.readFileSync(path.join(import.meta.dirname, 'vitest.js'), 'utf8');
  fs.mkdirSync(standIn, { recursive: true });
  fs.writeFileSync(
    path.join(standIn, 'index.js'),
    text.replace('REAL_VITEST', import.meta.resolve('vitest')),
  );
  fs.writeFileSync(path.join(standIn, 'package.json'), '{ "type": "module", "main": "index.js" }');
}
