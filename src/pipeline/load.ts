import { diagnostic, hasErrors, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { ordered } from '../diagnostics/render.js';
import { buildModel } from '../model/index.js';
import { lint } from '../model/lint/index.js';
import type { Service } from '../model/service.js';
import { readSpecs, type ReadOptions, type SpecsResult } from '../spec/index.js';
import type { Specs } from '../spec/types.js';

export type LoadOptions = Pick<ReadOptions, 'contract'>;

export interface Loaded {
  specs: Specs;
  service: Service;
  /** Warnings. */
  diagnostics: Diagnostic[];
}

/** Reads the specs and builds the model. If there is an error, it throws with all diagnostics. */
export function loadService(
  projectDir: string,
  specsDir: string,
  target: 'service' | 'app' = 'service',
  { contract }: LoadOptions = {},
): Loaded {
  const read = readSpecs(projectDir, specsDir, { contract });
  const { loaded, diagnostics } = modelOf(read, target);
  if (loaded) return loaded;
  if (!read.inheritedEffects) throw new StdgenError(diagnostics, 2);

  // The service did not ask for the inherited effects.yaml, so an error in it must not stop a build.
  const without = readSpecs(projectDir, specsDir, { contract, inheritEffects: false });
  const alone = modelOf(without, target).loaded;
  const cause = diagnostics.find(({ severity }) => severity === 'error');
  if (!alone || !cause) throw new StdgenError(diagnostics, 2);
  const message = `${read.inheritedEffects} is not inherited: ${cause.message}`;
  const warning = diagnostic('spec/not-inherited', cause.location, message, cause.remedy);
  return { ...alone, diagnostics: ordered([...alone.diagnostics, warning]) };
}

/** `loaded` is absent if any diagnostic is an error. */
function modelOf(
  { specs, diagnostics }: SpecsResult,
  target: 'service' | 'app',
): { loaded?: Loaded; diagnostics: Diagnostic[] } {
  if (!specs) return { diagnostics: ordered(diagnostics) };
  const malformed = hasErrors(diagnostics);
  const { service, diagnostics: found } = buildModel(specs, target);
  // Malformed parts were dropped, so a warning such as "matches nothing" may be untrue.
  const trusted = found.filter(({ severity }) => !malformed || severity === 'error');
  if (malformed || hasErrors(trusted))
    return { diagnostics: ordered([...diagnostics, ...trusted]) };
  const all = ordered([...diagnostics, ...trusted, ...lint(specs, service, target)]);
  return { loaded: { specs, service, diagnostics: all }, diagnostics: all };
}
