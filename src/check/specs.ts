import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import type { Service } from '../model/service.js';
import { loadService, type Loaded } from '../pipeline/load.js';
import { changeFindings } from '../pipeline/spec-changes.js';
import { specData } from '../spec/changes.js';
import { SPECS_DIR } from '../workspace/project.js';
import { withLf } from '../workspace/text.js';
import { isNewest, SNAPSHOT_DIR, type Version } from '../workspace/versions.js';
import { expiredWaivers } from './waivers.js';

/**
 * Loads the model of a version's own specs. For the newest, `findings` reports how `specs/`
 * differs. It is a function so that an error in `specs/` does not stop the rest of the check.
 */
export function specsOf(version: Version): { service: Service; findings: () => Diagnostic[] } {
  const { projectDir } = version;
  const load = (): Loaded => loadService(projectDir, version.label(SNAPSHOT_DIR));
  if (!isNewest(version) || !version.project.has(SPECS_DIR)) {
    const { service, diagnostics } = load();
    return { service, findings: () => [...diagnostics, ...expiredWaivers(service)] };
  }
  let current: Loaded;
  try {
    current = loadService(projectDir, SPECS_DIR);
  } catch (error) {
    return {
      service: load().service,
      findings: () => {
        throw error;
      },
    };
  }
  const built = matchesSnapshot(version, current.specs.snapshot) ? current : load();
  return { service: built.service, findings: () => changedSpecs(version, built, current) };
}

/** True in the usual case, where the same specs then need not be read twice. */
function matchesSnapshot(version: Version, snapshot: Files): boolean {
  const folder = version.child(SNAPSHOT_DIR);
  const files = folder.list('');
  const isSame = (file: string): boolean => withLf(folder.read(file) ?? '') === snapshot.get(file);
  return files.length === snapshot.size && files.every(isSame);
}

function changedSpecs(version: Version, built: Loaded, current: Loaded): Diagnostic[] {
  const remedy = 'Run "stdgen build", or "stdgen build --next" for a new version.';
  const since = `${version.id} was built`;
  const changes = changeFindings(specData(built.specs), current.specs, since, remedy);
  return [...current.diagnostics, ...changes, ...expiredWaivers(current.service)];
}
