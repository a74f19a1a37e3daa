import type { Express, Request, RequestHandler } from 'express';
import type { CoreEnv } from '../resources/core-env.js';
import { keepRunning } from '../runtime/background.js';
import { chain, direct, type Middleware } from '../runtime/chain.js';
import type { Platform } from '../runtime/platform.js';
import { contextOf } from '../runtime/request-context.js';
import { messageOf } from '../runtime/start-error.js';
import { layersOf } from './layers.js';

export interface FailedRequest {
  /** What was thrown. If a catalogue error such as a 503 has a cause, that is its `cause`. */
  error: unknown;
  status: number;
  req: Request;
}

export interface LifecycleOf<Env extends CoreEnv> {
  /** After the migrations, and before any request or job. If it throws, the start fails. */
  onStart: (env: Env) => unknown;
  /** After the last request and job, while the database is still open. */
  onStop: (env: Env) => unknown;
  /** For each 5xx. It cannot change the response, and what it throws is logged. */
  onError: (env: Env, failure: FailedRequest) => unknown;
  /** Runs ahead of every standard, so a request has no id and no caller yet. */
  beforeStandards: RequestHandler | readonly RequestHandler[];
}

/** The user's module, which may export other things too. */
type Exports<Env extends CoreEnv> = Partial<LifecycleOf<Env>> & Record<string, unknown>;

/** Runs `onStart` and `onStop` with the platform's own tasks. */
export function runWithPlatform<Env extends CoreEnv>(
  { onStart, onStop }: Exports<Env>,
  platform: Platform,
  rootEnv: () => Env,
): void {
  platform.onStart(async () => {
    try {
      await onStart?.(rootEnv());
    } catch (cause) {
      throw new Error(`onStart failed: ${messageOf(cause)}`, { cause });
    }
    platform.onStop(async () => onStop?.(rootEnv()));
  });
}

/** Puts `onError` and `beforeStandards` in front of everything that the app has so far. */
export function runFirst<Env extends CoreEnv>(
  { onError, beforeStandards }: Exports<Env>,
  app: Express,
  env: Env,
): void {
  const first = [
    ...(onError ? [direct(reportErrors(onError, env))] : []),
    ...(beforeStandards ? [chain([beforeStandards].flat())] : []),
  ];
  if (first.length === 0) return;
  app.use(first);
  const stack = layersOf(app);
  stack.unshift(...stack.splice(-first.length));
}

function reportErrors<Env extends CoreEnv>(
  onError: LifecycleOf<Env>['onError'],
  root: Env,
): Middleware {
  return (req, res, next) => {
    // A probe would report one outage again and again.
    if (req.path === '/health') return next();
    const context = contextOf(req);
    context.onServerError = (error, status) => {
      context.onServerError = undefined;
      // Without the request's signal, which may have aborted.
      const { requestId, caller, logFields } = context;
      const env = root.forCall({ requestId, caller, logFields });
      const done = Promise.resolve().then(() => onError(env, { error, status, req }));
      keepRunning(env, 'onError failed', done);
    };
    // A hand-written route may send a 5xx without throwing.
    res.on('finish', () => {
      const { statusCode: status } = res;
      if (status >= 500) context.onServerError?.(new Error(`A route sent ${status}`), status);
    });
    next();
  };
}
