import { SERVICE_DIR, within, type Files } from '../files.js';
import { stopOnErrors } from '../commands/project.js';
import type { Service } from '../model/service.js';
import type { Output } from '../workspace/compare.js';
import { readState } from '../workspace/state.js';
import { builtVersion, SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import { loadService } from './load.js';
import { serviceDigest } from './naturality.js';
import { renderOutput } from './output.js';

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
