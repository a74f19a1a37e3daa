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

export interface HostOptions {
  /** A program that serves `HostApi`, and maybe more. */
  program?: string;
  timeoutMs?: number;
  /** On top of those that any program needs. */
  variables?: Record<string, string | undefined>;
}

/** One service in a process of its own. It takes one call at a time. */
export class Host<Api extends Record<keyof Api, (...args: never[]) => unknown> = HostApi> {
  readonly #process: ResultPromise<{ ipc: true }>;
  #output = '';
  hasEnded = false;

  /** `cwd` is an empty folder, so that the user's code finds no `.env` and no `.data/`. */
  constructor(
    readonly name: string,
    serviceDir: string,
    cwd: string,
    private readonly options: HostOptions = {},
  ) {
    const tsx = createRequire(path.join(serviceDir, 'package.json')).resolve('tsx');
    const args = ['--import', pathToFileURL(tsx).href, options.program ?? PROGRAM, serviceDir];
    const settings = {
      ...withoutSettings(options.variables),
      cwd,
      ipc: true,
      buffer: false,
      reject: false,
    } as const;
    const child = execa(process.execPath, args, settings);
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        this.#output = (this.#output + text).slice(-KEPT_OUTPUT);
      });
    }
    this.#process = child as unknown as ResultPromise<{ ipc: true }>;
  }

  async call<Method extends keyof Api & string>(
    method: Method,
    ...args: Parameters<Api[Method]>
  ): Promise<ReturnType<Api[Method]>> {
    const { timeoutMs = TIMEOUT_MS } = this.options;
    let timedOut = false;
    const deadline = setTimeout(() => (timedOut = this.#process.kill('SIGKILL')), timeoutMs);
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
      const what = timedOut ? `did not respond in ${timeoutMs / 1000} seconds` : 'ended';
      throw new HostError(`The ${this.name} service ${what}.\n${this.#output}`.trim());
    } finally {
      clearTimeout(deadline);
    }
    if (reply.error !== undefined)
      throw new HostError(`The ${this.name} service failed: ${reply.error}`);
    return reply.value as ReturnType<Api[Method]>;
  }

  async stop(): Promise<void> {
    const deadline = setTimeout(() => this.#process.kill(), TIMEOUT_MS / 10);
    if (this.#process.connected) this.#process.disconnect();
    await this.#process;
    clearTimeout(deadline);
  }
}
