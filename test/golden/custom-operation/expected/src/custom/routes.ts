import type { Express } from 'express';
import type { Env } from '../domain/index.js';
// <<< STANDARDIZATION:IMPORTS:BEGIN >>>
import { envelope } from '../middleware/response.js';
import { routeStandards } from '../middleware/setup.js';
// <<< STANDARDIZATION:IMPORTS:END >>>

export function registerRoutes(app: Express, _env: Env): void {
  app.get('/api/v1/version', /* <<< STANDARDIZATION:ROUTE_STANDARDS:BEGIN >>> */ routeStandards, /* <<< STANDARDIZATION:ROUTE_STANDARDS:END >>> */ (_req, res) => {
    // <<< STANDARDIZATION:RESPONSE_WRAP:BEGIN >>>
    res.json(envelope(res, { version: 1 }));
    // <<< STANDARDIZATION:RESPONSE_WRAP:END >>>
  });
}
