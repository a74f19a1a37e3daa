import fs from 'node:fs';
import path from 'node:path';
import { accessTables, labelOf } from '../../src/model/oracle/table.js';
import { casesFor, runCase } from '../../src/verify/cases.js';
import { Host, HostError } from '../../src/verify/host.js';
import { hasFailed, tryRow } from '../../src/verify/proof.js';
import type { HostApi } from '../../src/verify/protocol.js';
import { probeJobs } from '../../src/verify/scripted.js';
import type { Fixture } from '../../src/verify/service-pair.js';
import { fixtureOf } from '../../src/verify/services.js';
import type { Extra } from './host.js';
import type { Subject } from './subjects.js';

type MutableHost = Host<HostApi & Extra>;

/** One of the things that `verify` does, which can be done alone. It returns why it failed. */
export interface Check {
  name: string;
  run(rig: Rig): Promise<string | undefined>;
}

const PROGRAM = path.join(import.meta.dirname, 'host.ts');
/** As with `verify --runs 3`. */
const [SEED, RUNS] = [1, 3];
const START_MS = 180_000;
/** A mutant that hangs costs this much. */
const TIMEOUT_MS = 20_000;

/** The processes of one subject. A probe moves the clock, and so has one of its own. */
export class Rig {
  readonly #hosts = new Map<string, Promise<MutableHost>>();
  #fixture: Promise<Fixture> | undefined;
  #active: string | undefined;
  /** The mutants that run while the modules load. */
  readonly atLoad = new Set<string>();

  /** `fromStart` is a mutant that is on while the modules load too. */
  constructor(
    readonly subject: Subject,
    private readonly scratch: string,
    private readonly fromStart?: string,
  ) {
    this.#active = fromStart;
  }

  host(role: 'standardized' | 'plain' | 'probed'): Promise<MutableHost> {
    const start = async (): Promise<MutableHost> => {
      const { standardized, plain, variables } = this.subject;
      const options = {
        program: PROGRAM,
        timeoutMs: START_MS,
        variables: { ...variables, MUTANT: this.fromStart },
      };
      const cwd = fs.mkdtempSync(path.join(this.scratch, 'cwd-'));
      const host: MutableHost = new Host(
        role,
        role === 'plain' ? plain : standardized,
        cwd,
        options,
      );
      for (const id of await host.call('reached').catch(() => [])) this.atLoad.add(id);
      if (!host.hasEnded) await host.call('activate', this.#active);
      options.timeoutMs = TIMEOUT_MS;
      return host;
    };
    if (!this.#hosts.has(role)) this.#hosts.set(role, start());
    return this.#hosts.get(role) as Promise<MutableHost>;
  }

  fixture(): Promise<Fixture> {
    const hosts = Promise.all([this.host('standardized'), this.host('plain')]);
    return (this.#fixture ??= hosts.then(([one, other]) =>
      fixtureOf(this.subject.service, one as Host, other as Host),
    ));
  }

  /** Runs a check with one mutant or none, and returns the mutants that it reached. */
  async run(check: Check, mutant?: string): Promise<{ failure?: string; reached: Set<string> }> {
    const reached = new Set<string>();
    let failure: string | undefined;
    try {
      this.#active = mutant;
      for (const host of this.#hosts.values()) await (await host).call('activate', mutant);
      failure = await check.run(this);
      for (const host of this.#hosts.values()) {
        // Stopping is part of a run.
        await (await host).call('reset');
        for (const id of await (await host).call('reached')) reached.add(id);
      }
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      failure ??= error.message;
      await this.stop();
    }
    return { failure, reached };
  }

  async stop(): Promise<void> {
    const hosts = [...this.#hosts.values()];
    this.#hosts.clear();
    this.#fixture = undefined;
    await Promise.all(hosts.map(async (host) => (await host).stop()));
  }
}

/** Everything that `verify` does after the type check. */
export async function checksOf(rig: Rig): Promise<Check[]> {
  const { service } = rig.subject;
  const info = await rig.fixture();
  const tests = await (await rig.host('standardized')).call('tests');
  return [
    ...tests.map((name, index): Check => ({
      name: `test: ${name}`,
      run: async (on) => (await on.host('standardized')).call('test', index),
    })),
    ...casesFor(service, SEED, RUNS).map((each, index): Check => ({
      name: `case ${index + 1}`,
      run: async (on) => (await runCase(await on.fixture(), each)).failure?.message,
    })),
    ...accessTables(service).flatMap((table) =>
      table.rows.map((row): Check => ({
        name: `access: ${labelOf(row)}`,
        async run(on) {
          const failed = (await tryRow((await on.host('standardized')) as Host, table, row)).find(
            hasFailed,
          );
          return failed && `${failed.cell.caller.name}: ${failed.outcome} ${failed.detail}`;
        },
      })),
    ),
    ...probeJobs(service, info).map((job): Check => ({
      name: `${job.standard ?? 'engine'}: ${job.name}`,
      async run(on) {
        const { status, reason } = await (await on.host('probed')).call('probe', job);
        return status === 'failed' ? reason : undefined;
      },
    })),
  ];
}
