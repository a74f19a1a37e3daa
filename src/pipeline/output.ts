import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR, within, withPrefix, type Files } from '../files.js';
import { generateService } from '../generate/index.js';
import { tsconfigFiles } from '../generate/tsconfig.js';
import { injectStandards, serviceTarget, stripStandards } from '../inject/index.js';
import { planMigrations } from '../migrate/index.js';
import type { Service } from '../model/service.js';
import {
  naturalityFor,
  recordedNaturality,
  serviceDigest,
  type NaturalityResult,
} from './naturality.js';
import { REPORT_FILE, reportText, serviceReport, type Report } from '../report/report.js';
import type { Output } from '../workspace/compare.js';
import { packageName } from '../workspace/packages.js';
import { holderOf, lastManifest, type VersionState } from '../workspace/state.js';
import { SNAPSHOT_DIR } from '../workspace/versions.js';
import type { ProjectOptions } from '../commands/options.js';

export interface OutputOptions extends Pick<ProjectOptions, 'onProgress'> {
  standardized: boolean;
  allowDataLoss?: boolean;
  /** The title of a data migration to append. */
  dataMigration?: string;
  /** The specs for `build/`, unless that is where they were read. */
  snapshot?: Files;
  /** A new result for the report, in place of the one that it records. */
  naturality?: NaturalityResult;
}

export interface Rendered {
  output: Output;
  /** For a standardized service. */
  report?: Report;
  diagnostics: Diagnostic[];
}

/** Model → generate → migrate → inject → report, in memory. */
export function renderOutput(
  service: Service,
  state: VersionState,
  options: OutputOptions,
): Rendered {
  const { standardized, allowDataLoss, dataMigration, onProgress } = options;
  onProgress?.('Generating the service');
  const { generated, scaffolds, pnpmSettings } = generateService(service, {
    standardized,
    nameFor: (file, plainName) => packageName(state, file, plainName),
  });
  const migrations = planMigrations(service.tables, state.history, {
    allowDataLoss,
    dataMigration,
  });
  for (const [file, text] of migrations.scaffolds) scaffolds.set(file, text);
  const orphans = orphansOf(state, scaffolds);
  for (const [file, text] of tsconfigFiles(orphans)) generated.set(file, text);
  const custom = new Map([...scaffolds, ...state.custom]);
  // A file of the user's that stands in the way of a generated one is a conflict, not a source.
  for (const file of [...generated.keys(), ...migrations.generated.keys()]) custom.delete(file);

  onProgress?.(standardized ? 'Injecting the standards' : 'Taking out the standards');
  const injection = standardized
    ? injectStandards(within(SERVICE_DIR, new Map([...generated, ...custom])), serviceTarget())
    : undefined;
  const rewrite = injection ?? stripStandards(within(SERVICE_DIR, custom));
  for (const [file, text] of withPrefix(SERVICE_DIR, rewrite.files)) {
    (custom.has(file) ? custom : generated).set(file, text);
  }

  const output: Output = {
    standardized,
    generated: new Map([...generated, ...migrations.generated]),
    packages: new Map([...generated].filter(([file]) => file.endsWith('/package.json'))),
    snapshot: options.snapshot && withPrefix(SNAPSHOT_DIR, options.snapshot),
    history: migrations.history,
    scaffolds,
    pnpmSettings,
    custom,
  };
  for (const file of output.packages.keys()) output.generated.delete(file);
  const diagnostics = [
    ...migrations.diagnostics.map((each) => fromVersion(state, each)),
    ...rewrite.diagnostics.map((each) => fromService(state, each)),
    ...orphans.map((file) => orphanWarning(state, file)),
  ];
  if (!injection) return { output, diagnostics };

  const recorded = options.naturality ?? recordedNaturality(state);
  const naturality = naturalityFor(recorded, () => serviceDigest(state, output));
  const report = serviceReport({ service, injection, custom, orphans, naturality });
  output.generated.set(REPORT_FILE, reportText(report));
  return { output, report, diagnostics };
}

/** The injector's paths start at the npm project; a diagnostic's start at the project folder. */
export function fromService(state: VersionState, found: Diagnostic): Diagnostic {
  if (!found.location) return found;
  const file = `${SERVICE_DIR}/${found.location.file}`;
  return fromVersion(state, { ...found, location: { ...found.location, file } });
}

/** Leaves alone a diagnostic that points into the specs. */
function fromVersion(state: VersionState, found: Diagnostic): Diagnostic {
  if (!found.location?.file.startsWith(`${SERVICE_DIR}/`)) return found;
  const { file } = found.location;
  return { ...found, location: { ...found.location, file: holderOf(state, file).label(file) } };
}

function orphansOf(state: VersionState, scaffolds: Files): string[] {
  return [...state.custom.keys()].filter((file) => {
    return lastManifest(state)?.files.get(file)?.owner === 'user' && !scaffolds.has(file);
  });
}

function orphanWarning(state: VersionState, file: string): Diagnostic {
  return diagnostic(
    'workspace/orphan',
    state.version.start(file),
    'The specs no longer have what this file was written for, so the service does not load it.',
    'Take what you need from it, and delete it.',
  );
}
