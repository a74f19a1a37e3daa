// The host of `verify`, which can also switch a mutant on and run one of the generated tests.
import { state } from './runtime.js';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { hostApi } from '../../templates/verify/api.js';
import { serve } from '../../templates/verify/serve.js';

interface Test {
  name: string;
  run(context: object): Promise<void>;
  cleanups: ((context: object) => unknown)[];
}

class Skipped extends Error {}

const serviceDir = process.argv[2] ?? '';
const load = (file: string): Promise<unknown> =>
  import(pathToFileURL(path.join(serviceDir, file)).href);

let loading: Promise<Test[]> | undefined;

/** The access tests are left out, since `verify` tries the same cells itself. */
async function loadTests(): Promise<Test[]> {
  const { collected } = (await load('node_modules/vitest/index.js')) as {
    collected: { tests: Test[]; cleanups: unknown[] };
  };
  const files = fs.readdirSync(path.join(serviceDir, 'test'), {
    recursive: true,
    encoding: 'utf8',
  });
  for (const file of files.filter((each) => /^(?!access|custom).*\.test\.ts$/.test(each)).sort()) {
    collected.cleanups = [];
    await load(`test/${file}`);
  }
  return collected.tests;
}

const extra = {
  activate(mutant?: string): void {
    state.active = mutant;
  },
  /** Since the last call. */
  reached(): string[] {
    const ids = [...state.reached];
    state.reached.clear();
    return ids;
  },
  tests: async (): Promise<string[]> => (await (loading ??= loadTests())).map(({ name }) => name),
  /** Returns the message of a failure. */
  async test(index: number): Promise<string | undefined> {
    const { run, cleanups } = (await (loading ??= loadTests()))[index] as Test;
    const skip = (first?: unknown): void => {
      if (first !== false) throw new Skipped();
    };
    const context = { task: {}, skip };
    try {
      await run(context);
      return undefined;
    } catch (error) {
      return error instanceof Skipped ? undefined : String((error as Error).message);
    } finally {
      for (const cleanup of cleanups) await cleanup(context);
    }
  },
};

export type Extra = {
  [Name in keyof typeof extra]: (
    ...args: Parameters<(typeof extra)[Name]>
  ) => Awaited<ReturnType<(typeof extra)[Name]>>;
};

serve({ ...(await hostApi(serviceDir)), ...extra });
