// The parts that the Express and NestJS contenders share.
import { randomUUID } from 'node:crypto';
import type { NextFunction, Request, Response } from 'express';
import type { Options } from 'pino-http';
import { collectDefaultMetrics, Histogram } from 'prom-client';
import { DURATIONS } from './duties.js';

export const loggingOptions: Options = {
  redact: ['req.headers.authorization'],
  genReqId(req, res) {
    const id = req.headers['x-request-id'] ?? randomUUID();
    res.setHeader('X-Request-ID', id);
    return id;
  },
};

collectDefaultMetrics();
const durations = new Histogram(DURATIONS);

export function measure(req: Request, res: Response, next: NextFunction): void {
  const end = durations.startTimer();
  res.on('finish', () =>
    end({ method: req.method, route: req.route?.path, status: res.statusCode }),
  );
  next();
}
