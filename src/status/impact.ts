import { planApply } from '../app/apply.js';
import { AppProject } from '../app/project.js';
import { readRecord } from '../app/record.js';
import { diagnostic, hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { rebased } from '../diagnostics/rebase.js';
import { ordered } from '../diagnostics/render.js';
import { apiDiff } from '../diff/index.js';
import { buildModel } from '../model/index.js';
import type { Service } from '../model/service.js';
import { loadService, type Loaded } from '../pipeline/load.js';
import { planBuild } from '../pipeline/plan-build.js';
import { parseSpecs } from '../spec/index.js';
import { isInside } from '../spec/own/folder.js';
import { diskSource } from '../spec/source.js';
import type { Plan } from '../workspace/change.js';
import { SPECS_DIR, type Project } from '../workspace/project.js';
import { pickVersion, SNAPSHOT_DIR } from '../workspace/versions.js';
import { attempt, failureOf } from './failure.js';
import type { ServiceImpact } from './types.js';
import type { Visit } from './visit.js';

type Impact = Pick<ServiceImpact, 'affected' | 'changes' | 'files' | 'diagnostics'>;

const NO_IMPACT: Impact = { affected: true, changes: [], files: 0, diagnostics: [] };

/** Plans the project's build with `contract` in place of the spec that it extends. */
export async function impactOn(
  project: Project,
  isApp: boolean,
  contract: string,
): Promise<Impact> {
  const target = isApp ? 'app' : 'service';
  const load = (folder: string): Loaded | undefined =>
    attempt(() => loadService(project.projectDir, folder, target));
  const current = load(SPECS_DIR);
  if (!project.has(SPECS_DIR) || current?.specs.extended.length === 0) {
    return { ...NO_IMPACT, affected: false };
  }
  const candidate = loadService(project.projectDir, SPECS_DIR, target, { contract });
  const isCandidate = ({ file }: { file: string }): boolean =>
    isInside(diskSource(project.projectDir, SPECS_DIR), contract, file);
  if (!candidate.specs.extended.some(isCandidate)) return { ...NO_IMPACT, affected: false };
  // Clients know the last build, and the contract may have been edited in place since.
  const built = isApp
    ? attempt(() => appliedTo(project))
    : load(pickVersion(project).label(SNAPSHOT_DIR))?.service;
  const before = built ?? current?.service ?? candidate.service;
  const { changes } = apiDiff({ from: 'built', to: 'candidate' }, before, candidate.service);
  const plan = await planWith(contract, project, isApp);
  // That warning would repeat `changes`.
  const diagnostics = plan.diagnostics.filter(({ code }) => code !== 'workspace/breaking-change');
  if (!built) diagnostics.push(noBaseline());
  return { affected: true, changes, files: plan.changes.length, diagnostics };
}

/** `impact` may throw: a project that cannot be read or planned is one that does not build. */
export async function serviceImpact(
  { path, kind }: Visit,
  impact: () => Promise<Impact>,
): Promise<ServiceImpact> {
  const found = await impact().catch((error: unknown) => ({
    ...NO_IMPACT,
    diagnostics: failureOf(error).diagnostics,
  }));
  const builds = !hasErrors(found.diagnostics);
  const breaking = found.changes.some((change) => change.breaking);
  const diagnostics = ordered(found.diagnostics).map((each) => rebased(each, path));
  return { path, ok: builds && !breaking, kind, builds, breaking, ...found, diagnostics };
}

async function planWith(contract: string, project: Project, isApp: boolean): Promise<Plan> {
  try {
    if (isApp) return await planApply(project, { contract });
    return planBuild(pickVersion(project), { standardized: true, from: 'project', contract });
  } catch (error) {
    return { changes: [], diagnostics: failureOf(error).diagnostics };
  }
}

function noBaseline(): Diagnostic {
  const message = 'There is no last build that can be read, so not every change may be listed.';
  const remedy = 'Build it with the contract as it is today, and try the candidate again.';
  return diagnostic('status/no-baseline', undefined, message, remedy);
}

/** An app has no `build/`, but its record has all that one would hold. */
function appliedTo(project: Project): Service | undefined {
  const applied = readRecord(new AppProject(project))?.specs;
  if (!applied) return undefined;
  const files = new Map([
    ['transformations.yaml', JSON.stringify(applied.transformations)],
    ['effects.yaml', JSON.stringify(applied.effects)],
    ...Object.entries((applied.copied ?? {}) as Record<string, string>),
  ]);
  const { specs, diagnostics } = parseSpecs(files);
  const model = specs && buildModel(specs, 'app');
  return model && !hasErrors([...diagnostics, ...model.diagnostics]) ? model.service : undefined;
}
