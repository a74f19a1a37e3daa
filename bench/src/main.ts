import '../../scripts/loopback/guard.cjs';
import fs from 'node:fs';
import os from 'node:os';
import { generatorSuite } from './suites/generator.js';
import { inputSuite } from './suites/input.js';
import { queriesSuite } from './suites/queries.js';
import { serviceSuite } from './suites/service.js';
import { statusSuite } from './suites/status.js';
import { soakSuite, storageSuite } from './suites/storage.js';
import { SCRATCH } from './support/project.js';
import { endAll } from './support/server.js';

const SUITES: Record<string, () => Promise<void>> = {
  service: serviceSuite,
  storage: storageSuite,
  queries: queriesSuite,
  input: inputSuite,
  soak: soakSuite,
  generator: generatorSuite,
  status: statusSuite,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES);
if (chosen.some((name) => !Object.hasOwn(SUITES, name))) {
  console.error(`Usage: npm run bench -- [${Object.keys(SUITES).join('] [')}]`);
  process.exit(2);
}

const cpus = os.cpus();
console.log(
  `Node ${process.version}, ${cpus.length} × ${cpus[0]?.model}, ${Math.round(os.totalmem() / 2 ** 30)} GiB`,
);
try {
  for (const name of chosen) await SUITES[name]?.();
} finally {
  await endAll();
  fs.rmSync(SCRATCH, { recursive: true, force: true });
}
