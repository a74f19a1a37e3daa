import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { Express } from 'express';
import { HttpServer } from '../../src/engine/http/http-server.js';
import type { CoreEnv } from '../../src/engine/resources/core-env.js';
import type { Subject } from './subject.js';

const STOP_MS = 5000;

export interface Instance<Env> {
  env: Env;
  app: Express;
  origin: string;
  stop(): Promise<void>;
}

/** Serves the app in this process, on a free loopback port. It sees no variable but these. */
export async function startInstance<Env extends CoreEnv>(
  { createEnv, createApp, credentials, values = [] }: Subject<Env>,
  variables: Record<string, string>,
): Promise<Instance<Env>> {
  const env = await createEnv(variables);
  try {
    const app = createApp(env);
    const http = new HttpServer(env.platform);
    const { server } = http;
    credentials?.prepare?.(server);
    for (const [source, value] of values) {
      server.prependListener('request', (req) => source.set(req, value as never));
    }
    await env.platform.start();
    http.open({ app, platform: env.platform });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    let stopping: Promise<void> | undefined;
    const stop = (): Promise<void> => (stopping ??= drainAndStop());
    const drainAndStop = async (): Promise<void> => {
      const limit = setTimeout(() => server.closeAllConnections(), STOP_MS);
      await http.drain();
      clearTimeout(limit);
      await env.platform.stop();
    };
    return { env, app, origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
  } catch (error) {
    await env.platform.stop();
    throw error;
  }
}
