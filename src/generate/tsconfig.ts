import { posix } from 'node:path';
import { SERVICE_DIR, withPrefix, type Files } from '../files.js';
import { withNotice } from './notice.js';
import { renderAll } from './templates.js';

/** The compiler's settings. They leave out `orphans`, which import types that no longer exist. */
export function tsconfigFiles(orphans: readonly string[], hasAccounts: boolean): Files {
  const from = (folder: string): object => ({
    hasAccounts,
    orphans: orphans.map((file) => JSON.stringify(posix.relative(`/${folder}`, `/${file}`))),
  });
  const files = renderAll({
    'tsconfig.json': from(SERVICE_DIR),
    'test/tsconfig.json': from(`${SERVICE_DIR}/test`),
  });
  for (const [file, text] of files) files.set(file, withNotice(file, text));
  return withPrefix(SERVICE_DIR, files);
}
