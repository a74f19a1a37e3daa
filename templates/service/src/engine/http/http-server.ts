import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Express } from 'express';
import type { Platform, ServerErrors } from '../runtime/platform.js';
import { SettingsReader } from '../runtime/settings-reader.js';
import { enableFastPath, fastPathClasses, type ServerClasses } from './fast-path.js';
import { hasRouteAt, passes, probeOf, sendStatus, type Probe } from './probes.js';

/** Above the 60 seconds for which common load balancers keep a connection. */
export const KEEP_ALIVE_MS = 65_000;
/** How long a request that arrives during the start waits for the app before it gets a 503. */
const START_GRACE_MS = 2000;
/** A `/readyz` request within this time means that a load balancer is watching readiness. */
const WATCHED_MS = 60_000;
const SWEEP_MS = 25;

export interface Served {
  app: Express;
  platform: Platform;
  /** An operation at a probe's path replaces the probe. */
  operations?: readonly { method: string; path: string }[];
}

/** The HTTP server. It can listen, and serve the probes, before the app exists. */
export class HttpServer {
  readonly server: Server;

  readonly #classes: ServerClasses | undefined;
  readonly #errors: ServerErrors | undefined;
  /** The requests that came before the app, each with the timer that rejects it. */
  readonly #early = new Map<ServerResponse, NodeJS.Timeout>();
  #service: { app: Express; platform: Platform; replacedProbes: Probe[] } | undefined;
  #isDraining = false;
  #probedAt = -Infinity;

  constructor(platform: Platform) {
    const isFast = SettingsReader.read(platform, (read) => read.bool('FAST_PATH', true));
    this.#classes = isFast ? fastPathClasses() : undefined;
    this.#errors = platform.serverErrors;
    this.server = (this.#errors?.createServer ?? createServer)(
      { ...this.#classes, keepAliveTimeout: KEEP_ALIVE_MS },
      (req, res) => {
        if (this.#isDraining) res.setHeader('Connection', 'close');
        this.#handle(req, res);
      },
    );
  }

  /** Serves `app` from now on, starting with the requests that came early. */
  open({ app, platform, operations = [] }: Served): void {
    if (this.#classes) enableFastPath(app, this.#classes);
    const replacedProbes = (['/livez', '/readyz'] as const).filter(
      (probe) =>
        hasRouteAt(app, probe) ||
        operations.some(({ method, path }) => method === 'GET' && path === probe),
    );
    this.#service = { app, platform, replacedProbes };
    for (const [res, timer] of this.#early) {
      clearTimeout(timer);
      this.#handle(res.req, res);
    }
    this.#early.clear();
  }

  get isWatched(): boolean {
    return Date.now() - this.#probedAt < WATCHED_MS;
  }

  /**
   * Reports "not ready", goes on serving for `delayMs` so that load balancers can notice, and then
   * lets running requests finish. With `onlyWhileBusy`, the delay ends once no request runs.
   */
  async drain(delayMs = 0, onlyWhileBusy = false): Promise<void> {
    const { server } = this;
    this.#isDraining = true;
    const countConnections = promisify(server.getConnections.bind(server));
    for (const until = Date.now() + delayMs; Date.now() < until; await sleep(SWEEP_MS)) {
      if (!onlyWhileBusy) continue;
      server.closeIdleConnections();
      if ((await countConnections()) === 0) break;
    }
    const sweep = setInterval(() => server.closeIdleConnections(), SWEEP_MS);
    await new Promise((resolve) => server.close(resolve));
    clearInterval(sweep);
  }

  #handle(req: IncomingMessage, res: ServerResponse): void {
    const probe = probeOf(req);
    if (probe === '/readyz') this.#probedAt = Date.now();
    if (probe && !this.#service?.replacedProbes.includes(probe)) {
      if (probe === '/livez') sendStatus(res, 'ok');
      else void this.#readiness().then((status) => sendStatus(res, status));
    } else if (this.#service) {
      this.#service.app(req, res);
    } else {
      const reject = (): void => {
        this.#early.delete(res);
        res.setHeader('Retry-After', '1');
        if (this.#errors) this.#errors.respond(res, 503);
        else sendStatus(res, 'starting');
      };
      this.#early.set(res, setTimeout(reject, START_GRACE_MS));
    }
  }

  async #readiness(): Promise<string> {
    if (!this.#service) return 'starting';
    const database = this.#service.platform.healthChecks.get('database');
    const canServe = this.#isDraining || !database || (await passes(database));
    if (this.#isDraining) return 'draining';
    return canServe ? 'ok' : 'no database';
  }
}
