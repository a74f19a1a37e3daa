import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Application, NextFunction, Request, Response } from 'express';
import { agentLogFields, REJECTED } from '../runtime/agents.js';
import { chain, direct, type Middleware } from '../runtime/chain.js';
import { setFinalHandler } from '../runtime/final-handler.js';
import { contextOf } from '../runtime/request-context.js';

export type ErrorHandler = (thrown: unknown, req: Request, res: Response) => void;

/** A service's standards, each list from outer to inner. */
export interface Pipeline {
  /** Runs ahead of routing. */
  app: readonly Middleware[];
  /** Runs in each route, from its ROUTE_STANDARDS region. */
  route?: readonly Middleware[];
  /** Runs again in a hand-written route, whose path an operation with other rules may share. */
  guards?: readonly Middleware[];
  onError: ErrorHandler;
}

const SETTING = 'standards pipeline';

interface Installed {
  forOperation: Middleware;
  forHandWritten: Middleware;
  onError: ErrorHandler;
}

/** The standards' errors go straight to `onError`, so the app's handlers cannot alter them. */
export function installPipeline(app: Application, pipeline: Pipeline): void {
  const { route = [], guards = [], onError } = pipeline;
  const reject: ErrorHandler = (error, req, res) => {
    onError(error, req, res);
    app.emit(REJECTED, req, res);
  };
  const installed: Installed = {
    forOperation: chain(route, reject),
    forHandWritten: chain([...guards, ...route], reject),
    onError,
  };
  // Mounted sub-apps inherit settings, which lets their routes find the pipeline too.
  app.set(SETTING, installed);
  app.use(direct(chain([...agentLogFields(), ...pipeline.app], reject)));
}

/** Responds to the errors and unknown routes that the app's own handlers do not handle. */
export function setupErrorHandler(app: Application): void {
  setFinalHandler(app, (error, req, res) => installedIn(app).onError(error, req, res));
}

/** Runs the route standards. Express's own types here would break a route's inferred params. */
export function routeStandards(
  message: IncomingMessage,
  response: ServerResponse,
  next: NextFunction,
): unknown {
  const req = message as Request;
  const res = response as Response;
  const installed = installedIn(req.app);
  // Express sets `route` for the routes that it matches; operations have their own router.
  if (req.route === undefined) return installed.forOperation(req, res, next);
  contextOf(req).operation = undefined;
  return installed.forHandWritten(req, res, next);
}

function installedIn(app: Application): Installed {
  const installed = app.get(SETTING) as Installed | undefined;
  if (!installed) throw new Error('setupMiddleware has not been called for this app');
  return installed;
}
