import type { Express } from 'express';
import type { Env } from '../domain/index.js';

export function registerRoutes(app: Express, _env: Env): void {
  app.get('/api/v1/version', (_req, res) => {
    res.json({ version: 1 });
  });
}
