import { locateApp, type LocatedApp } from '../app/locate.js';
import { ownPartsOf, starterFor, type OwnPart } from '../app/starter.js';
import type { Location } from '../diagnostics/diagnostic.js';
import { standards } from '../standards/registry.js';
import type { AppOptions } from './app.js';
import { writeSpecs } from './init.js';
import { inProject } from './project.js';
import type { WriteResult } from './result.js';

export interface InitAppResult extends WriteResult {
  /** Where `express()` is called. */
  app: Location;
  language: 'TypeScript' | 'JavaScript (ES modules)' | 'JavaScript (CommonJS)';
  own: OwnPart[];
  /** The ids of the standards that the new spec enables. */
  enabled: string[];
}

/** Writes a cautious transformations.yaml for the Express app in the project folder. */
export function initApp(options: AppOptions = {}): Promise<InitAppResult> {
  return inProject(options, async (root) => {
    const app = locateApp(root, options);
    const own = ownPartsOf(app);
    const specs = new Map([['transformations.yaml', starterFor(own)]]);
    const written = await writeSpecs(root, specs, options);
    const enabled = standards.filter(({ always }) => always).map(({ id }) => id);
    return { ...written, app: app.location, language: languageOf(app), own, enabled };
  });
}

function languageOf({ dialect }: LocatedApp): InitAppResult['language'] {
  if (dialect.typescript) return 'TypeScript';
  return dialect.moduleStyle === 'esm' ? 'JavaScript (ES modules)' : 'JavaScript (CommonJS)';
}
