import { SERVICE_DIR, type Files } from '../files.js';
import type { Service } from '../model/service.js';
import { serviceDigest, type NaturalityResult } from '../report/naturality.js';
import type { Output } from '../workspace/compare.js';
import { within } from '../workspace/rebase.js';
import { readState } from '../workspace/state.js';
import { ARTIFACTS_DIR, builtVersion, SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import { write } from '../workspace/write.js';
import { loadService } from './load.js';
import type { VersionOptions } from './options.js';
import { renderOutput } from './output.js';
import { planBuild } from './plan-build.js';
import { inProject, stopOnErrors } from './project.js';
import { resultOf, type WriteResult } from './result.js';

export interface VersionFiles {
  version: Version;
  service: Service;
  /** The service without its standards, by paths from the npm project. */
  plain: Files;
  /** Of the standardized service, for `recordNaturality`. */
  digest: string;
}

/** What `verify` needs of a version, made in memory. `check` tells whether the disk agrees. */
export function versionFiles(projectDir: string, at?: string): VersionFiles {
  const version = builtVersion(projectDir, at);
  const state = readState(version);
  const { service } = loadService(projectDir, version.label(SNAPSHOT_DIR));
  const render = (standardized: boolean): Output => {
    const { output, diagnostics } = renderOutput(service, state, { standardized });
    stopOnErrors(diagnostics);
    return output;
  };
  const flat = ({ generated, packages, history, custom }: Output): Files =>
    within(SERVICE_DIR, new Map([...generated, ...packages, ...history, ...custom]));
  const digest = serviceDigest(state, render(true));
  return { version, service, plain: flat(render(false)), digest };
}

/** Puts a result in the report, unless the service has changed since its digest was taken. */
export function recordNaturality(
  options: VersionOptions,
  naturality: NaturalityResult,
): Promise<WriteResult> {
  return inProject(options, async (project) => {
    const written = await write(project.child(ARTIFACTS_DIR), options, () => {
      const version = builtVersion(project.projectDir, options.at);
      const planned = planBuild(version, { standardized: true, from: 'snapshot', naturality });
      stopOnErrors(planned.diagnostics);
      return planned;
    });
    return resultOf(written, options);
  });
}
