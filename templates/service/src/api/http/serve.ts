import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Express } from 'express';
import type { Platform } from '../../runtime/platform.js';
import { SettingsReader } from '../../runtime/settings-reader.js';
import { StartError } from '../../runtime/start-error.js';
import { createHttpServer, drain } from './http-server.js';

/** Adds something to the HTTP server, and gives the function that closes its connections. */
export type Attachment = (server: Server, app: Express) => () => void;

export interface Service {
  app: Express;
  platform: Platform;
  attach?: Attachment;
}

/** Runs a service until it is told to stop. A failed start ends the process with one line. */
export async function serve(createService: () => Promise<Service>): Promise<void> {
  try {
    if (existsSync('.env')) process.loadEnvFile('.env');
    await start(await createService());
  } catch (error) {
    console.error(`Cannot start: ${oneLine(error)}`);
    if (process.env.LOG_LEVEL === 'debug' && !(error instanceof StartError)) console.error(error);
    process.exit(1);
  }
}

async function start({ app, platform, attach }: Service): Promise<void> {
  const { host, port, stopMs } = SettingsReader.read(platform, (read) => ({
    host: read.string('HOST', '127.0.0.1'),
    port: read.int('PORT', 3000, [0, 65_535]),
    stopMs: read.int('STOP_TIMEOUT_MS', 25_000, [0, 3_600_000]),
  }));
  const server = createHttpServer(app);
  const detach = attach?.(server, app);
  await platform.start();
  await listen(server, host, port);

  let stopping: Promise<void> | undefined;
  const stop = async (): Promise<void> => {
    detach?.();
    const drained = await drain(server, stopMs);
    if (!drained) platform.logger.warn({}, 'requests were still running when time ran out');
    const stopped = await Promise.race([platform.stop().then(() => true), sleep(stopMs, false)]);
    if (!stopped) platform.logger.warn({}, 'background work was still running when time ran out');
    process.exit(drained && stopped ? 0 : 1);
  };
  // npm passes a terminal's Ctrl-C on, so the same signal may well come twice.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => (stopping ??= stop()));

  const bound = (server.address() as AddressInfo).port;
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${bound}`;
  platform.logger.info({}, `listening on ${url}`);
}

async function listen(server: Server, host: string, port: number): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = taken ? 'it is in use; set PORT to another' : oneLine(error);
    throw new StartError(`cannot listen on port ${port} of ${host}: ${reason}`);
  }
}

function oneLine(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/\s*\n\s*/g, ' ');
}
