import { parse } from 'yaml';
import { entryOf } from '../json.js';
import type { NaturalityResult } from '../report/report.js';
import { hashOf, withLf } from '../workspace/text.js';
import { fingerprint } from './fingerprint.js';
import type { LocatedApp } from './locate.js';
import { REPORT_FILE } from './walk.js';

/** Line ends do not count. */
export function appDigest(files: [string, Buffer | string][]): string {
  const lines = files.map(([file, content]) => `${file}\0${hashOf(content)}`);
  return hashOf(lines.sort().join('\n'));
}

/** The result of `verify` in the app's report, which may be stale. */
export function recordedResult({ project, record }: LocatedApp): NaturalityResult | undefined {
  const text = withLf(project.root.read(REPORT_FILE) ?? '');
  // A result in an edited report cannot be trusted.
  if (fingerprint(REPORT_FILE, text) !== record?.generated.get(REPORT_FILE)) return undefined;
  const result = entryOf(parse(text, { logLevel: 'silent' }), 'naturality');
  return typeof entryOf(result, 'digest') === 'string' ? (result as NaturalityResult) : undefined;
}
