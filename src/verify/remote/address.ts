import { badUsage } from '../../diagnostics/stop.js';

/** The value of `--url`. No message repeats it, since it may contain a password. */
export function parseAddress(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw badUsage('--url must be an http or https URL.', 'Give one like http://127.0.0.1:3000.');
  }
  if (url.username || url.password) {
    throw badUsage('--url must not contain credentials.', 'Leave them out: no probe needs any.');
  }
  if (url.search || url.hash) {
    throw badUsage('--url must not have a query or a fragment.', 'End it after its path.');
  }
  return url;
}
