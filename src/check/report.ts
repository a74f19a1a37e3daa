import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import { recordedNaturality } from '../pipeline/naturality.js';
import { comparableReport, type Report } from '../report/report.js';
import { remediesFor } from '../workspace/output.js';
import { driftFinding, type Difference } from '../workspace/ownership.js';
import type { VersionState } from '../workspace/state.js';
import { firstDifference } from '../workspace/text.js';
import { regenerateCommand } from './files.js';

const NATURALITY = /^naturality_verified:[^]*/m;

/** `difference` is between the report on disk and `fresh`. */
export function reportFindings(
  state: VersionState,
  difference: Difference,
  fresh: Report | undefined,
): Diagnostic[] {
  const { version } = state;
  const { file, found, before, after = '' } = difference;
  if (!before) return [driftFinding(difference, remediesFor(version), '')];
  const source = new SourceText(version.label(file), before.toString());
  const findings: Diagnostic[] = [];
  let [written, expected] = [comparableReport(source.text), comparableReport(after)];

  if (recordedNaturality(state) && fresh?.naturality.status === 'not_run') {
    const location = source.locate(source.text.search(NATURALITY));
    const message = 'The service has changed since it was verified.';
    const remedy = `Run "stdgen verify --at ${version.id}", or drop the result with ${regenerateCommand(version)}.`;
    findings.push(diagnostic('check/stale-verification', location, message, remedy));
    [written, expected] = [written.replace(NATURALITY, ''), expected.replace(NATURALITY, '')];
  }
  if (written !== expected) {
    const location = source.locateLine(firstDifference(written, expected));
    const remedy = `Run ${regenerateCommand(version, found === 'unedited' ? '' : ' --force')}.`;
    const message = 'The report no longer describes the service.';
    findings.push(diagnostic('check/report', location, message, remedy));
  }
  return findings;
}
