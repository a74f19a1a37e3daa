import { format } from '../app/convert/index.js';
import { locateApp, type LocatedApp } from '../app/locate.js';
import { targetOf } from '../app/output.js';
import { ownPartsOf, type OwnPart } from '../app/own-parts.js';
import { starterFor } from '../app/starter.js';
import { appWarnings, frameworkWarnings } from '../app/warnings.js';
import type { Location } from '../diagnostics/diagnostic.js';
import { injectStandards } from '../inject/index.js';
import { buildModel } from '../model/index.js';
import { parseSpecs } from '../spec/index.js';
import type { Specs } from '../spec/types.js';
import type { AppOptions } from './app.js';
import { writeSpecs } from './init.js';
import { inProject } from './project.js';
import type { WriteResult } from './result.js';

const SPEC = 'transformations.yaml';

export interface InitAppOptions extends AppOptions {
  /** Writes a spec under which clients see nothing new but the request id. */
  keepResponses?: boolean;
}

export interface InitAppResult extends WriteResult {
  /** Where `express()` is called. */
  app: Location;
  /** Where the apps that it mounts are made. */
  subApps: Location[];
  language: 'TypeScript' | 'JavaScript (ES modules)' | 'JavaScript (CommonJS)';
  own: OwnPart[];
  /** The ids of the standards that the new spec enables. */
  enabled: string[];
  /** How many sends applying that spec would edit, and in how many files. */
  edits: { sends: number; files: number };
}

/** Writes a cautious transformations.yaml for the Express app in the project folder. */
export function initApp(options: InitAppOptions = {}): Promise<InitAppResult> {
  return inProject(options, async (root) => {
    const app = locateApp(root, options);
    const own = ownPartsOf(app);
    const starter = await format(starterFor(own, !!options.keepResponses), SPEC, yamlLayoutOf(app));
    const files = new Map([[SPEC, starter]]);
    const written = await writeSpecs(root, files, options);

    const { service } = buildModel(parseSpecs(files).specs as Specs, 'app');
    const { wrapped, modified } = injectStandards(app.project.scripts, targetOf(app, service));
    const warnings = [...frameworkWarnings(app), ...appWarnings(app, service, [])];
    return {
      ...written,
      diagnostics: [...written.diagnostics, ...warnings],
      app: app.location,
      subApps: app.subApps,
      language: languageOf(app),
      own,
      enabled: service.standards.map(({ standard }) => standard.id),
      edits: { sends: wrapped, files: modified.length },
    };
  });
}

function yamlLayoutOf({ dialect: { layout }, tools }: LocatedApp): typeof layout {
  // Biome's quotes in YAML do not follow those in scripts.
  const singleQuote = layout.singleQuote && !tools.biome;
  return { ...layout, singleQuote, tabWidth: tools.tabWidth ?? layout.tabWidth };
}

function languageOf({ dialect }: LocatedApp): InitAppResult['language'] {
  if (dialect.typescript) return 'TypeScript';
  return dialect.moduleStyle === 'esm' ? 'JavaScript (ES modules)' : 'JavaScript (CommonJS)';
}
