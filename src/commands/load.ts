import { hasErrors, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { ordered } from '../diagnostics/render.js';
import { buildModel } from '../model/index.js';
import type { Service } from '../model/service.js';
import { readSpecs } from '../spec/index.js';
import type { Specs } from '../spec/types.js';

export interface Loaded {
  specs: Specs;
  service: Service;
  /** Warnings. */
  diagnostics: Diagnostic[];
}

/** Specs to model. Throws with every problem, of shape and of meaning, if any is an error. */
export function loadService(
  projectDir: string,
  specsDir: string,
  target: 'service' | 'app' = 'service',
): Loaded {
  const { specs, diagnostics } = readSpecs(projectDir, specsDir);
  if (!specs) throw new StdgenError(ordered(diagnostics), 2);
  const malformed = hasErrors(diagnostics);
  const model = buildModel(specs, target);
  // With parts left out, a warning such as "matches nothing" may be untrue.
  const trusted = model.diagnostics.filter(({ severity }) => !malformed || severity === 'error');
  const all = ordered([...diagnostics, ...trusted]);
  if (hasErrors(all)) throw new StdgenError(all, 2);
  return { specs, service: model.service, diagnostics: all };
}
