import { promisify } from 'node:util';
import express, { type Response } from 'express';
import type { BodyReader } from '../contract.js';

/** Reads a body of any media type into `req.body` as bytes, for `raw_body` without fields. */
export const anyBytes: BodyReader = async (req) => {
  const read = express.raw({ limit: req.app.get('max body bytes') as number, type: () => true });
  await promisify(read)(req, req.res as Response);
  return undefined;
};
