import type { Response } from 'express';

/** What proxies record for a client that left before it was answered. */
const CLIENT_LEFT = 499;

/** The status to record for a response that has closed. */
export function finalStatus(res: Response): number {
  return res.headersSent ? res.statusCode : CLIENT_LEFT;
}
