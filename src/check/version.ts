import { fromService, renderOutput } from '../pipeline/output.js';
import { diagnostic, hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR, within } from '../files.js';
import { inspectStandards, serviceTarget } from '../inject/index.js';
import { REPORT_FILE } from '../report/report.js';
import { compareOwned } from '../workspace/compare.js';
import { MANIFEST } from '../workspace/manifest.js';
import { readState } from '../workspace/state.js';
import { notBuilt, type Version } from '../workspace/versions.js';
import { fileFindings, manifestFindings } from './files.js';
import { serviceLockFindings } from '../workspace/lock-file.js';
import { reportFindings } from './report.js';
import { specsOf } from './specs.js';

/**
 * Generates the version afresh from its own specs and compares, so that no hash in the manifest
 * is taken on trust. Changes in `specs/` are a finding of their own, not one for each file.
 */
export function* checkVersion(version: Version): Generator<Diagnostic> {
  const state = readState(version);
  if (!state.manifest) throw notBuilt(version, 1);
  const { standardized } = state.manifest;
  const specs = specsOf(version);
  const rendered = renderOutput(specs.service, state, { standardized });
  const differences = compareOwned(state, rendered.output);
  const report = differences.find(({ file }) => file === REPORT_FILE && standardized);
  const others = differences.filter((difference) => difference !== report);

  const findings = [...rendered.diagnostics, ...fileFindings(state, rendered.output, others)];
  if (standardized) {
    // A generated file that is as it should be has just been through the injector.
    const sources = new Map(state.custom);
    for (const { file, before, after } of others) {
      if (before && after !== undefined) sources.set(file, before.toString());
    }
    const inspected = inspectStandards(within(SERVICE_DIR, sources), serviceTarget());
    findings.push(...inspected.map((each) => fromService(state, each)));
  } else {
    const message = `${version.id} is plain: no standard applies to it.`;
    const remedy = `Run "stdgen apply-standards --at ${version.id}".`;
    findings.push(diagnostic('check/not-standardized', version.start(MANIFEST), message, remedy));
  }
  yield* findings;
  // These two describe the other files, so they say nothing new while those are at fault.
  const isFollowOn = hasErrors(findings);
  if (report && (!isFollowOn || report.found !== 'ours')) {
    yield* reportFindings(state, report, rendered.report);
  }
  if (!isFollowOn && !report) yield* manifestFindings(state, rendered.output);
  yield* serviceLockFindings('check/lock-file', state);
  yield* specs.findings();
}
