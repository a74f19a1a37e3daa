import { createSecretKey } from 'node:crypto';
import { Ajv } from 'ajv';
import express from 'express';
import { rateLimit } from 'express-rate-limit';
import helmet from 'helmet';
import jwt from 'jsonwebtoken';
import { pinoHttp } from 'pino-http';
import * as duties from './duties.js';
import { loggingOptions, measure } from './usual-middleware.js';

// jsonwebtoken is many times slower with a plain string for a key.
const key = createSecretKey(Buffer.from(duties.JWT_SECRET));
const ajv = new Ajv({ coerceTypes: true, useDefaults: true });
const validParams = ajv.compile(duties.PARAMS_SCHEMA);
const validQuery = ajv.compile<{ quantity: number }>(duties.QUERY_SCHEMA);

const app = express();
app.use(pinoHttp(loggingOptions), measure, helmet());
app.use((req, res, next) => {
  try {
    const token = req.headers.authorization?.slice('Bearer '.length) ?? '';
    res.locals.caller = jwt.verify(token, key, { algorithms: ['HS256'] }).sub;
  } catch {
    return void res.sendStatus(401);
  }
  next();
});
app.use(
  rateLimit({
    limit: duties.RATE_LIMIT,
    windowMs: 60_000,
    standardHeaders: 'draft-8',
    keyGenerator: (_req, res) => res.locals.caller,
  }),
);
app.use(express.json());
app.get(duties.ROUTE, (req, res) => {
  const query: unknown = { ...req.query };
  if (!validParams({ ...req.params }) || !validQuery(query)) return void res.sendStatus(422);
  res.json(duties.envelope(duties.quote(req.params.sku, query.quantity), req.id));
});
app.listen(duties.PORT, duties.HOST);
