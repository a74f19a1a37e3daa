import { createHash } from 'node:crypto';
import { parse } from 'yaml';
import { isInService } from '../files.js';
import { isRecord } from '../json.js';
import { REPORT_FILE, type Naturality, type NaturalityResult } from '../report/report.js';
import type { Output } from '../workspace/output.js';
import { sharePackage } from '../workspace/packages.js';
import { listSources, readInherited, type VersionState } from '../workspace/state.js';
import { hashOf } from '../workspace/text.js';
import { isProjectFile } from './edits.js';

/**
 * Hashes the service as it will be on disk: the generated files, and the user's below `src/` and
 * `test/custom/`. Line ends do not count, nor do project files that `verify` never reads.
 */
export function serviceDigest(state: VersionState, output: Output): string {
  const contents = new Map<string, Buffer | string>();
  for (const files of [output.generated, output.history, output.custom]) {
    for (const [file, text] of files) contents.set(file, text);
  }
  for (const [file, text] of output.packages) {
    contents.set(file, sharePackage(state, file, text).text);
  }
  for (const file of listSources(state)) {
    const isDropped = state.manifest?.files.get(file)?.owner === 'generated';
    if (!contents.has(file) && !isDropped) contents.set(file, readInherited(state, file) ?? '');
  }
  const digest = createHash('sha256');
  for (const file of [...contents.keys()].sort()) {
    if (!isInService(file) || (isProjectFile(file) && !/\.(ts|json)$/.test(file))) continue;
    digest.update(`${file}\0${hashOf(contents.get(file) ?? '')}\0`);
  }
  return `sha256:${digest.digest('hex')}`;
}

/** The result of `verify` in the version's report, which may be stale. */
export function recordedNaturality({
  version,
  manifest,
}: VersionState): NaturalityResult | undefined {
  const content = version.read(REPORT_FILE);
  // A result in an edited report cannot be trusted.
  if (!content || hashOf(content) !== manifest?.files.get(REPORT_FILE)?.hash) return undefined;
  // It is the last entry, and the rest of a large report is slow to parse.
  const entry = /^naturality:[^]*/m.exec(content.toString())?.[0] ?? '';
  const report: unknown = parse(entry, { logLevel: 'silent' });
  const found = isRecord(report) ? report.naturality : undefined;
  const isResult = isRecord(found) && (found.status === 'passed' || found.status === 'failed');
  return isResult && typeof found.digest === 'string' ? (found as NaturalityResult) : undefined;
}

/** A result is valid only while the service is byte for byte the one that was verified. */
export function naturalityFor(
  recorded: NaturalityResult | undefined,
  digest: () => string,
): Naturality {
  return recorded && recorded.digest === digest() ? recorded : { status: 'not_run' };
}
