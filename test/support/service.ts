import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { execa } from 'execa';
import { call, type TestResponse, type CallOptions } from './http.js';
import { REPO, scratchFolder } from './project.js';

export const JWT_SECRET = 'a-test-secret-that-is-long-enough-for-hs256';

/** Runs strict `tsc` as `npm run build` does. It takes seconds; `transpile` takes milliseconds. */
export async function compile(serviceDir: string): Promise<void> {
  const tsc = path.join(REPO, 'node_modules/typescript/bin/tsc');
  await execa(process.execPath, [tsc, '-p', serviceDir]);
}

/** Writes `dist/` without checking types. */
export async function transpile(serviceDir: string): Promise<void> {
  const source = path.join(serviceDir, 'src');
  const entryPoints = fs
    .readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => path.join(source, file));
  const outdir = path.join(serviceDir, 'dist');
  await build({
    entryPoints,
    outbase: source,
    outdir,
    format: 'esm',
    platform: 'node',
    target: 'node20',
  });
}

export class RunningService {
  origin = '';
  /** Standard output and standard error so far. */
  output = '';
  readonly exited: Promise<number | null>;

  constructor(readonly process: ChildProcess) {
    for (const stream of [process.stdout!, process.stderr!]) {
      stream.setEncoding('utf8').on('data', (chunk) => (this.output += chunk));
    }
    this.exited = once(process, 'close').then(([code]) => code);
  }

  call(method: string, path: string, options?: CallOptions): Promise<TestResponse> {
    return call(this.origin, method, path, options);
  }

  logLines(): any[] {
    const lines = this.output.split('\n').slice(0, -1);
    return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.process.kill(signal);
    return this.exited;
  }
}

type Variables = Record<string, string | undefined>;

/** Runs `dist/server.js` on a free port and a new SQLite file, unless `variables` say otherwise. */
export function launch(serviceDir: string, variables: Variables = {}): RunningService {
  const env = {
    PATH: process.env.PATH,
    PORT: '0',
    JWT_SECRET,
    DATABASE_URL: `sqlite:${path.join(scratchFolder(), 'test.db')}`,
    ...variables,
  };
  return new RunningService(spawn(process.execPath, ['dist/server.js'], { cwd: serviceDir, env }));
}

/** Launches the service and waits until it listens. */
export async function start(serviceDir: string, variables?: Variables): Promise<RunningService> {
  const service = launch(serviceDir, variables);
  service.origin = await new Promise((resolve, reject) => {
    const watch = () => {
      const origin = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(service.output)?.[1];
      if (!origin) return;
      service.process.stdout!.off('data', watch);
      resolve(origin);
    };
    service.process.stdout!.on('data', watch);
    void service.exited.then(() => reject(new Error(`The service ended:\n${service.output}`)));
  });
  return service;
}
