import { stopOnErrors } from '../diagnostics/stop.js';
import { SERVICE_DIR, within, type Files } from '../files.js';
import type { Service } from '../model/service.js';
import type { Output } from '../workspace/output.js';
import { readState } from '../workspace/state.js';
import { SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import { loadService } from './load.js';
import { serviceDigest } from './naturality.js';
import { renderOutput } from './output.js';

export interface VersionFiles {
  version: Version;
  service: Service;
  /** The service without its standards. Paths are relative to the npm project. */
  plain: Files;
  /** The digest of the standardized service, for the report. */
  digest: string;
}

/** Generates in memory what `verify` needs of a version. It does not compare with the disk. */
export function versionFiles(version: Version): VersionFiles {
  const state = readState(version);
  const { service } = loadService(version.projectDir, version.label(SNAPSHOT_DIR));
  const render = (standardized: boolean): Output => {
    // The plain copy is temporary, so an edit that cannot be merged into it is no error.
    const { output, diagnostics } = renderOutput(service, state, {
      standardized,
      force: !standardized,
    });
    stopOnErrors(diagnostics);
    return output;
  };
  const digest = serviceDigest(state, render(true));
  const { generated, packages, history, custom } = render(false);
  const plain = within(SERVICE_DIR, new Map([...generated, ...packages, ...history, ...custom]));
  return { version, service, plain, digest };
}
