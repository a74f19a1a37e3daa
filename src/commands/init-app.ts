import { locateApp, type LocatedApp } from '../app/locate.js';
import { ownPartsOf, starterFor, type OwnPart } from '../app/starter.js';
import type { Location } from '../diagnostics/diagnostic.js';
import type { AppOptions } from './app.js';
import { writeSpecs } from './init.js';
import { inProject } from './project.js';
import type { WriteResult } from './result.js';

export interface InitAppResult extends WriteResult {
  /** Where `express()` is called. */
  app: Location;
  language: 'TypeScript' | 'JavaScript (ES modules)' | 'JavaScript (CommonJS)';
  own: OwnPart[];
}

/** Writes a cautious transformations.yaml for the Express app in the project folder. */
export function initApp(options: AppOptions = {}): Promise<InitAppResult> {
  return inProject(options, async (root) => {
    const app = locateApp(root, options);
    const own = ownPartsOf(app);
    const specs = new Map([['transformations.yaml', starterFor(own)]]);
    const written = await writeSpecs(root, specs, options);
    return { ...written, app: app.location, language: languageOf(app), own };
  });
}

function languageOf({ dialect }: LocatedApp): InitAppResult['language'] {
  if (dialect.typescript) return 'TypeScript';
  return dialect.moduleStyle === 'esm' ? 'JavaScript (ES modules)' : 'JavaScript (CommonJS)';
}
