import fs from 'node:fs';
import { scratchFolder } from './project.js';

/** Gives the run a scratch folder of its own and removes it afterwards. */
export default function setup() {
  const folder = scratchFolder();
  process.env.STDGEN_TEST_SCRATCH = folder;
  return () => {
    if (!process.env.KEEP_SCRATCH) fs.rmSync(folder, { recursive: true, force: true });
  };
}
