import type { Reporter } from './reporter.js';

/** Windows treats these as devices, with any extension. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/** `stem` comes from `fileName`, so it is in lower case and has no character that a file system rejects. */
export function checkFileName(stem: string, what: string, where: Reporter): void {
  if (!DEVICE.test(stem)) return;
  where.report(
    'name/not-portable',
    `This ${what} needs a file named ${stem}.ts, which Windows cannot create or check out.`,
    `Rename the ${what}${what === 'resource' ? '; "path" and "renamed_from" keep its URLs and rows' : ''}.`,
  );
}
