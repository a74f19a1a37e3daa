import fs from 'node:fs';
import path from 'node:path';
import type { Files } from '../files.js';
import type { Service } from '../model/service.js';
import { removeIfEmpty } from '../workspace/folder.js';
import { testServers } from './environment.js';
import { experiment, noFindings, type ExperimentOptions, type Findings } from './experiment.js';
import { Host, HostError } from './host.js';
import { prove, type Proof } from './proof.js';
import { RandomValues } from './random-values.js';
import type { Fixture } from './service-pair.js';

const SCRATCH = /^verify-(\d+)-/;
/** Build output, and dotfiles, which may contain the user's settings. */
const NOT_COPIED = /^(node_modules|dist|coverage)$|^\./;

export interface Results extends Findings, Proof {
  hasRedis: boolean;
}

export function noResults(): Results {
  return { ...noFindings(), cells: [], probes: [], hasRedis: false };
}

/** Runs the service as it is on disk, and its plain form, each on scratch databases. */
export async function runExperiments(
  { service, serviceDir, plainFiles }: { service: Service; serviceDir: string; plainFiles: Files },
  options: ExperimentOptions,
): Promise<Results> {
  options.onProgress?.('Starting the plain and the standardized service');
  // Inside the service, so that the plain one finds the same packages.
  const data = path.join(serviceDir, '.data');
  const scratch = newScratch(data);
  const hosts: Host[] = [];
  const start = (name: string, folder: string): Host => {
    const cwd = fs.mkdtempSync(path.join(scratch, 'cwd-'));
    const host = new Host(name, folder, cwd, { variables: testServers() });
    hosts.push(host);
    return host;
  };
  let results = noResults();
  try {
    const standardized = start('standardized', serviceDir);
    const plain = start('plain', writePlain(serviceDir, path.join(scratch, 'plain'), plainFiles));
    const fixture = await fixtureOf(service, standardized, plain);
    results = { ...results, hasRedis: fixture.hasRedis, ...(await experiment(fixture, options)) };
    if (standardized.hasEnded) return results;
    return { ...results, ...(await prove(service, standardized, fixture, options.onProgress)) };
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    const counterexample = {
      code: 'verify/naturality',
      message: error.message,
      commands: [] as string[],
    } as const;
    return { counterexample, ...results };
  } finally {
    await Promise.all(hosts.map((host) => host.stop()));
    fs.rmSync(scratch, { recursive: true, force: true });
    removeIfEmpty(data);
  }
}

export async function fixtureOf(
  service: Service,
  standardized: Host,
  plain: Host,
): Promise<Fixture> {
  const ids = service.operations.map(({ id }) => id);
  const [info] = await Promise.all([
    standardized.call('describe', ids),
    plain.call('describe', []),
  ]);
  return { ...info, service, standardized, plain, random: new RandomValues(info.randomFields) };
}

/** Creates a scratch folder, and removes those that killed runs left behind. */
function newScratch(data: string): string {
  fs.mkdirSync(data, { recursive: true });
  for (const name of fs.readdirSync(data)) {
    const owner = SCRATCH.exec(name)?.[1];
    if (owner && !isRunning(Number(owner)))
      fs.rmSync(path.join(data, name), { recursive: true, force: true });
  }
  return fs.mkdtempSync(path.join(data, `verify-${process.pid}-`));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Writes over a copy of the service, to keep the user's other files, such as a hook's JSON. */
export function writePlain(serviceDir: string, folder: string, files: Files): string {
  for (const name of fs.readdirSync(serviceDir).filter((each) => !NOT_COPIED.test(each))) {
    // If a symlink were copied as one, the writes below would change the user's own file.
    fs.cpSync(path.join(serviceDir, name), path.join(folder, name), {
      recursive: true,
      dereference: true,
    });
  }
  for (const [file, text] of files) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), text);
  }
  return folder;
}
