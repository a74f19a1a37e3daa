import { err, notImplemented, type Job } from '../../domain/index.js';

/** It takes `(env, payload)`. If it throws or returns `err(…)`, it is retried. */
export const sendDigest: Job<'send_digest'> = async () => {
  return err(notImplemented());
};
