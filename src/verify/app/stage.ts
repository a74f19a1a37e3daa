import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ts } from 'ts-morph';
import type { Change } from '../../workspace/change.js';
import { copyProject } from './copy.js';
import { onInterrupt } from './interrupt.js';
import { AppProcess, MARK } from './process.js';

export type Side = 'plain' | 'standardized';

export interface Launch {
  projectDir: string;
  entry: string;
  command: string;
  /** What to change in the copy of each side. */
  changes: Record<Side, Change[]>;
  onProgress?: (step: string) => void;
}

const PRELOAD = new URL('../../../templates/verify/app-preload.ts', import.meta.url);

/** Runs the app, each time from a fresh copy. The folder and the port stay, as responses may name them. */
export class Stage {
  readonly #scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'stdgen-verify-')));
  readonly #preload = path.join(this.#scratch, 'preload.cjs');
  readonly #cancel = onInterrupt(() => remove(this.#scratch));

  constructor(
    private readonly launch: Launch,
    private readonly variables: Record<string, string>,
    private readonly port: number,
  ) {
    const options = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
    fs.writeFileSync(this.#preload, ts.transpile(fs.readFileSync(PRELOAD, 'utf8'), options));
  }

  async run<Result>(
    side: Side,
    work: (address: URL, app: AppProcess) => Promise<Result>,
  ): Promise<Result> {
    const { projectDir, entry, command, changes, onProgress } = this.launch;
    const name = `app ${side === 'plain' ? 'without' : 'with'} its standards`;
    onProgress?.(`Running the ${name}`);
    const copies = path.join(this.#scratch, 'copy');
    remove(copies);
    const folder = copyProject(projectDir, copies);
    for (const change of changes[side]) {
      fs.writeFileSync(path.join(folder, change.path), change.after ?? '');
    }
    const variables = {
      ...this.variables,
      NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(this.#preload)}`,
      STDGEN_ENTRY: path.join(folder, entry),
      STDGEN_MARK: MARK,
    };
    const app = new AppProcess(command, folder, variables, this.port);
    try {
      return await work(await app.address(`The ${name}`), app);
    } finally {
      await app.stop();
    }
  }

  close(): void {
    this.#cancel();
    remove(this.#scratch);
  }
}

function remove(folder: string): void {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
