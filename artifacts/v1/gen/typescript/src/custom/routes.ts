import type { Express } from 'express';
import type { Env } from '../domain/index.js';

/**
 * Your own Express routes and middleware, which run ahead of the generated operations. After adding
 * a route, run `stdgen build` to give it the standards.
 *
 * @example
 * // import { envFor } from '../api/http/env-for.js';
 * app.get('/api/v1/whoami', (req, res) => {
 *   res.json({ id: envFor(env, req).caller?.id });
 * });
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export function registerRoutes(app: Express, env: Env): void {}
