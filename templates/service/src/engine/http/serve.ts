import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Express } from 'express';
import type { Platform } from '../runtime/platform.js';
import { SettingsReader } from '../runtime/settings-reader.js';
import { messageOf, StartError } from '../runtime/start-error.js';
import { HttpServer, KEEP_ALIVE_MS, type Served } from './http-server.js';

/** Adds a feature, such as WebSockets, and returns the function that closes its connections. */
export type Attachment = (server: Server, app: Express) => () => void;

export interface Service extends Served {
  attach?: Attachment;
}

/** Opens the port. Call it before slow work, so that the probes are served in the meantime. */
export type Listen = (platform: Platform) => Promise<void>;

interface ServerSettings {
  host: string;
  port: number;
  keepAliveMs: number;
  stopMs: number;
  /** If unset, the delay depends on whether a load balancer is watching `/readyz`. */
  delayMs: number | undefined;
}

const HOUR_MS = 3_600_000;
const DEFAULT_DELAY_MS = 5000;
/** The share of the stop timeout for requests. The rest is for jobs, logs and spans. */
const REQUESTS_SHARE = 0.9;

/** Runs a service until SIGINT or SIGTERM. A failed start prints one line and exits with 1. */
export async function serve(createService: (listen: Listen) => Promise<Service>): Promise<void> {
  try {
    if (existsSync('.env')) process.loadEnvFile('.env');
    await start(await createService(listen));
  } catch (error) {
    console.error(`Cannot start: ${oneLine(error)}`);
    if (process.env.LOG_LEVEL === 'debug' && !(error instanceof StartError)) console.error(error);
    process.exit(1);
  }
}

function settingsOf(platform: Platform): ServerSettings {
  return SettingsReader.read(platform, (read) => {
    const stopMs = read.int('STOP_TIMEOUT_MS', 25_000, [0, HOUR_MS]);
    const hasDelay = platform.variable('STOP_DELAY_MS') !== undefined;
    return {
      host: read.string('HOST', '127.0.0.1'),
      port: read.int('PORT', 3000, [0, 65_535]),
      keepAliveMs: read.int('KEEP_ALIVE_MS', KEEP_ALIVE_MS, [1, 24 * HOUR_MS]),
      stopMs,
      delayMs: hasDelay ? read.int('STOP_DELAY_MS', 0, [0, Math.floor(stopMs * 0.8)]) : undefined,
    };
  });
}

const createServer = (platform: Platform): HttpServer => new HttpServer(platform);

async function listen(platform: Platform): Promise<void> {
  const { server } = platform.shared(createServer);
  const { host, port, keepAliveMs } = settingsOf(platform);
  server.keepAliveTimeout = keepAliveMs;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = taken ? 'it is in use; set PORT to another' : oneLine(error);
    throw new StartError(`cannot listen on port ${port} of ${host}: ${reason}`);
  }
}

async function start(service: Service): Promise<void> {
  const { app, platform, attach } = service;
  const http = platform.shared(createServer);
  const { host, stopMs, delayMs } = settingsOf(platform);
  await platform.start();
  http.open(service);
  const detach = attach?.(http.server, app);

  const drain = (signal: NodeJS.Signals): Promise<void> => {
    // Ctrl-C comes from a person, who has no load balancer to wait for.
    if (signal === 'SIGINT') return http.drain();
    if (delayMs !== undefined) return http.drain(delayMs);
    return http.drain(Math.min(DEFAULT_DELAY_MS, stopMs / 5), !http.isWatched);
  };
  const finish = async (signal: NodeJS.Signals): Promise<boolean> => {
    detach?.();
    const drained = await Promise.race([
      drain(signal).then(() => true),
      sleep(stopMs * REQUESTS_SHARE, false),
    ]);
    if (!drained) http.server.close().closeAllConnections();
    await platform.stop();
    return drained;
  };
  const stop = async (signal: NodeJS.Signals): Promise<void> => {
    const finished = await Promise.race([finish(signal), sleep(stopMs, false)]);
    if (!finished)
      platform.logger.warn({}, 'requests or jobs were still running when time ran out');
    process.exit(finished ? 0 : 1);
  };
  // npm passes a terminal's Ctrl-C on, so the same signal may well come twice.
  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => (stopping ??= stop(signal)));
  }

  const { port } = http.server.address() as AddressInfo;
  const hostname = host.includes(':') ? `[${host}]` : host;
  platform.logger.info({}, `listening on http://${hostname}:${port}`);
}

function oneLine(error: unknown): string {
  return messageOf(error).replace(/\s*\n\s*/g, ' ');
}
