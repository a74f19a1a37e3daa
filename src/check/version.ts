import { diagnostic, hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR, within } from '../files.js';
import { inspectStandards, serviceTarget } from '../inject/index.js';
import { wrapOf } from '../model/standards/envelope.js';
import { fromService, renderOutput } from '../pipeline/output.js';
import { REPORT_FILE } from '../report/report.js';
import { serviceLockFindings } from '../workspace/lock-file.js';
import { MANIFEST } from '../workspace/manifest.js';
import { compareVersion } from '../workspace/output.js';
import { readState } from '../workspace/state.js';
import { notBuilt, type Version } from '../workspace/versions.js';
import { fileFindings, manifestFindings, placementFindings } from './files.js';
import { reportFindings } from './report.js';
import { specsOf } from './specs.js';

/**
 * Regenerates the version in memory from its own specs and compares, so it does not rely on the
 * manifest's hashes. A change in `specs/` is reported once, not for each file that it affects.
 */
export function* checkVersion(version: Version): Generator<Diagnostic> {
  const state = readState(version);
  if (!state.manifest) throw notBuilt(version, 1);
  const { standardized } = state.manifest;
  const specs = specsOf(version);
  const rendered = renderOutput(specs.service, state, { standardized });
  const differences = compareVersion(state, rendered.output);
  const report = differences.find(({ file }) => file === REPORT_FILE && standardized);
  const others = differences.filter((difference) => difference !== report);

  const findings = [...rendered.diagnostics, ...fileFindings(state, rendered.output, others)];
  if (standardized) {
    // Generated files that match were just injected, so only the others need inspecting.
    const sources = new Map(state.custom);
    for (const { file, before, after } of others) {
      if (before && after !== undefined) sources.set(file, before.toString());
    }
    const target = serviceTarget(wrapOf(specs.service), within(SERVICE_DIR, state.custom));
    const inspected = inspectStandards(within(SERVICE_DIR, sources), target);
    findings.push(...inspected.map((each) => fromService(state, each)));
  } else {
    const message = `${version.id} is plain: no standard applies to it.`;
    const remedy = `Run "stdgen apply-standards --at ${version.id}".`;
    findings.push(diagnostic('check/not-standardized', version.start(MANIFEST), message, remedy));
  }
  yield* findings;
  // The report and the manifest describe the other files, so errors there would only be repeated.
  const isFollowOn = hasErrors(findings);
  if (report && (!isFollowOn || report.found !== 'unedited')) {
    yield* reportFindings(state, report, rendered.report);
  }
  if (!isFollowOn && !report) yield* manifestFindings(state, rendered.output);
  yield* placementFindings(version);
  yield* serviceLockFindings('check/lock-file', state);
  yield* specs.findings();
}
