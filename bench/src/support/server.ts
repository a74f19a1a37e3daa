import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { JWT_SECRET } from '../peers/duties.js';

const START_LIMIT_MS = 120_000;
const running = new Set<Server>();

/** A server process on a free loopback port. Its log lines are written, and then discarded. */
export class Server {
  private constructor(
    private readonly child: ChildProcess,
    readonly port: number,
    /** From the spawn until it served a request. */
    readonly startMs: number,
  ) {}

  static async start(script: string, cwd: string, variables: object = {}): Promise<Server> {
    const port = await freePort();
    const env = { NODE_ENV: 'production', PORT: String(port), JWT_SECRET, ...variables };
    const began = performance.now();
    // The flag is that of `npm start`.
    const child = spawn(process.execPath, ['--enable-source-maps', script], {
      cwd,
      env,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    while (!(await serves(port))) {
      if (child.exitCode !== null || performance.now() - began > START_LIMIT_MS) {
        child.kill('SIGKILL');
        throw new Error(`${script} did not start in ${cwd}`);
      }
      await sleep(5);
    }
    const server = new Server(child, port, performance.now() - began);
    running.add(server);
    return server;
  }

  residentMegabytes(): number {
    return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(this.child.pid)])) / 1024;
  }

  async stop(): Promise<void> {
    running.delete(this);
    if (this.child.kill('SIGTERM')) await once(this.child, 'exit');
  }
}

export async function endAll(): Promise<void> {
  await Promise.all([...running].map((server) => server.stop()));
}

async function freePort(): Promise<number> {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as net.AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A service opens its port before it migrates, and responds with 503 if that takes long. */
async function serves(port: number): Promise<boolean> {
  const response = await fetch(`http://127.0.0.1:${port}/health`, { method: 'HEAD' }).catch(
    () => undefined,
  );
  return response !== undefined && response.status !== 503;
}
