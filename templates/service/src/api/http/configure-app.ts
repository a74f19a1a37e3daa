import type { Express } from 'express';
import { answerFor, type ErrorCatalogue } from '../../runtime/error-catalogue.js';
import { setFinalHandler } from '../../runtime/final-handler.js';
import type { Platform } from '../../runtime/platform.js';
import { sendError } from '../../runtime/send-error.js';
import { SettingsReader } from '../../runtime/settings-reader.js';

/** Express's settings, and plain JSON answers for errors and unknown routes. */
export function configureApp(app: Express, platform: Platform, catalogue: ErrorCatalogue): void {
  app.disable('x-powered-by');
  // Hashing each body buys nothing when every envelope has a time and a request id of its own.
  app.disable('etag');
  const hops = SettingsReader.read(platform, (read) => read.int('TRUST_PROXY', 0, [0, 32]));
  if (hops > 0) app.set('trust proxy', hops);

  setFinalHandler(app, (thrown, req, res) => {
    sendError(thrown, answerFor(thrown, catalogue), { req, res, logger: platform.logger });
  });
}
