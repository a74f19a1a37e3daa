import fs from 'node:fs';
import { dropDatabases } from './postgres-server.js';
import { scratchFolder } from './project.js';

/** Gives the run a scratch folder of its own and removes it afterwards. */
export default function setup() {
  const folder = scratchFolder();
  process.env.STDGEN_TEST_SCRATCH = folder;
  return async () => {
    await dropDatabases();
    if (!process.env.KEEP_SCRATCH) fs.rmSync(folder, { recursive: true, force: true });
  };
}
