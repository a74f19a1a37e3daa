import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { execa, type ResultPromise } from 'execa';
import { withoutSettings } from './environment.js';
import type { HostApi, RpcCall, RpcResult } from './protocol.js';

const PROGRAM = fileURLToPath(new URL('../../templates/verify/host.ts', import.meta.url));
const TIMEOUT_MS = 120_000;
const KEPT_OUTPUT = 2000;

/** The service could not start, aborted a response, hung or exited. */
export class HostError extends Error {}

/** One service in a process of its own. It takes one call at a time. */
export class Host {
  readonly #process: ResultPromise<{ ipc: true }>;
  #output = '';
  hasEnded = false;

  /** `cwd` is an empty folder, so that the user's code finds no `.env` and no `.data/`. */
  constructor(
    readonly name: string,
    serviceDir: string,
    cwd: string,
  ) {
    const tsx = createRequire(path.join(serviceDir, 'package.json')).resolve('tsx');
    const args = ['--import', pathToFileURL(tsx).href, PROGRAM, serviceDir];
    const options = { ...withoutSettings(), cwd, ipc: true, buffer: false, reject: false } as const;
    const child = execa(process.execPath, args, options);
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        this.#output = (this.#output + text).slice(-KEPT_OUTPUT);
      });
    }
    this.#process = child as unknown as ResultPromise<{ ipc: true }>;
  }

  async call<Method extends keyof HostApi>(
    method: Method,
    ...args: Parameters<HostApi[Method]>
  ): Promise<ReturnType<HostApi[Method]>> {
    let timedOut = false;
    const deadline = setTimeout(() => (timedOut = this.#process.kill()), TIMEOUT_MS);
    let reply: RpcResult;
    try {
      const replied = Promise.all([
        this.#process.getOneMessage(),
        this.#process.sendMessage({ method, args } satisfies RpcCall),
      ]);
      [reply] = (await replied) as [RpcResult, unknown];
    } catch {
      this.hasEnded = true;
      await this.#process;
      const what = timedOut ? `did not respond in ${TIMEOUT_MS / 1000} seconds` : 'ended';
      throw new HostError(`The ${this.name} service ${what}.\n${this.#output}`.trim());
    } finally {
      clearTimeout(deadline);
    }
    if (reply.error !== undefined)
      throw new HostError(`The ${this.name} service failed: ${reply.error}`);
    return reply.value as ReturnType<HostApi[Method]>;
  }

  async stop(): Promise<void> {
    const deadline = setTimeout(() => this.#process.kill(), TIMEOUT_MS / 10);
    if (this.#process.connected) this.#process.disconnect();
    await this.#process;
    clearTimeout(deadline);
  }
}
