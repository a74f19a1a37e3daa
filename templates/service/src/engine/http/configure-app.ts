import type { EventEmitter } from 'node:events';
import type { Express } from 'express';
import { flushAgents, REJECTED } from '../runtime/agents.js';
import { errorResponseFor, type ErrorCatalogue } from '../runtime/error-catalogue.js';
import { setFinalHandler } from '../runtime/final-handler.js';
import type { Platform } from '../runtime/platform.js';
import { sendError } from '../runtime/send-error.js';
import { ServiceError } from '../runtime/service-error.js';
import { SettingsReader } from '../runtime/settings-reader.js';
import { showRejection } from './visible-routes.js';

/** Express's settings, support for agents, and plain JSON for errors and unknown routes. */
export function configureApp(app: Express, platform: Platform, catalogue: ErrorCatalogue): void {
  app.disable('x-powered-by');
  // An ETag would never match, since every envelope has its own time and request id.
  app.disable('etag');
  const hops = SettingsReader.read(platform, (read) => read.int('TRUST_PROXY', 0, [0, 32]));
  if (hops > 0) app.set('trust proxy', hops);

  ServiceError.catalogue = catalogue;
  (app as EventEmitter).on(REJECTED, showRejection);
  platform.onStop(flushAgents);

  setFinalHandler(app, (thrown, req, res) => {
    sendError(thrown, errorResponseFor(thrown, catalogue), { req, res, logger: platform.logger });
  });
}
