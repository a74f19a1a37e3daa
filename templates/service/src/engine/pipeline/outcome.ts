import type { Response } from 'express';

/** The status that proxies log for a client that disconnected before the response. */
const CLIENT_LEFT = 499;

/** The status to record for a response that has closed. */
export function finalStatus(res: Response): number {
  return res.headersSent ? res.statusCode : CLIENT_LEFT;
}
