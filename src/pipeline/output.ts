import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SERVICE_DIR, within, withPrefix, type Files } from '../files.js';
import { generateService } from '../generate/index.js';
import { tsconfigFiles } from '../generate/tsconfig.js';
import { covered, injectStandards, serviceTarget, stripStandards } from '../inject/index.js';
import { planMigrations } from '../migrate/index.js';
import { assertWaived, ignoredSends, unusedWaivers } from '../model/locks/opt-outs.js';
import type { Service } from '../model/service.js';
import { wrapOf } from '../model/standards/envelope.js';
import {
  REPORT_FILE,
  reportText,
  serviceReport,
  type NaturalityResult,
  type Report,
} from '../report/report.js';
import type { Output } from '../workspace/output.js';
import { packageName } from '../workspace/packages.js';
import { holderOf, lastManifest, type VersionState } from '../workspace/state.js';
import { SNAPSHOT_DIR } from '../workspace/versions.js';
import { mergeEdits, type EditOptions } from './edits.js';
import { missingHooks } from './hook-warnings.js';
import { lockedAdoptions } from './locked-files.js';
import { naturalityFor, recordedNaturality, serviceDigest } from './naturality.js';
import { routeWarnings } from './route-warnings.js';
import { privateImports } from './stable-imports.js';

export interface OutputOptions extends EditOptions {
  onProgress?: (step: string) => void;
  standardized: boolean;
  allowDataLoss?: boolean;
  /** The title of a data migration to append. */
  dataMigration?: string;
  /** The specs to write to `build/`. Absent if they were read from there. */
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

/** Model → generate → migrate → merge edits → inject → report, in memory. */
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
    existingFiles: lastManifest(state) ? [] : state.custom.keys(),
  });
  for (const [file, text] of migrations.scaffolds) scaffolds.set(file, text);
  const orphans = orphansOf(state, scaffolds);
  const tsconfigs = tsconfigFiles(orphans, service.accounts !== undefined);
  for (const [file, text] of [...migrations.generated, ...tsconfigs]) generated.set(file, text);
  const edits = mergeEdits(state, generated, options);
  const adopted = [...edits.editable].flatMap(([file, { adopted: reason }]) =>
    reason === undefined ? [] : { file, reason },
  );
  const optOuts = lockedAdoptions(service, adopted);
  for (const [file, text] of edits.files) generated.set(file, text);
  // A user's file at the path of a generated one is a conflict, not a source.
  const custom = new Map([...scaffolds, ...state.custom].filter(([file]) => !generated.has(file)));

  onProgress?.(standardized ? 'Injecting the standards' : 'Removing the standards');
  const own = within(SERVICE_DIR, custom);
  const target = serviceTarget(wrapOf(service), own);
  const injection = standardized
    ? injectStandards(within(SERVICE_DIR, new Map([...generated, ...custom])), target)
    : undefined;
  const rewrite =
    injection ?? stripStandards(within(SERVICE_DIR, new Map([...edits.files, ...custom])));
  for (const [file, text] of withPrefix(SERVICE_DIR, rewrite.files)) {
    (custom.has(file) ? custom : generated).set(file, text);
  }
  if (injection)
    optOuts.push(...ignoredSends(service, injection, within(SERVICE_DIR, state.custom)));
  // Files are given back one at a time, so the others must not stand in the way.
  const isUndo = options.adoption && options.adoption.reason === undefined;
  if (!isUndo) assertWaived(optOuts, service, (each) => fromService(state, each));

  const output: Output = {
    standardized,
    generated,
    editable: edits.editable,
    merged: edits.merged,
    packages: new Map([...generated].filter(([file]) => file.endsWith('/package.json'))),
    snapshot: options.snapshot && withPrefix(SNAPSHOT_DIR, options.snapshot),
    history: migrations.history,
    scaffolds,
    pnpmSettings,
    custom,
  };
  for (const file of output.packages.keys()) output.generated.delete(file);
  const diagnostics = [
    ...[...migrations.diagnostics, ...edits.diagnostics].map((each) => fromVersion(state, each)),
    ...rewrite.diagnostics.map((each) => fromService(state, each)),
    ...orphans.map((file) => orphanWarning(state, file)),
    ...[...privateImports(own, within(SERVICE_DIR, generated)), ...missingHooks(own, service)].map(
      (each) => fromService(state, each),
    ),
  ];
  if (!injection) return { output, diagnostics };

  const recorded = options.naturality ?? recordedNaturality(state);
  const naturality = naturalityFor(recorded, () => serviceDigest(state, output));
  const report = serviceReport({
    service,
    injection,
    custom,
    orphans,
    adopted,
    optOuts,
    naturality,
  });
  output.generated.set(REPORT_FILE, reportText(report));
  const warnings = [
    ...routeWarnings(covered(own, target), service, 'service').map((each) =>
      fromService(state, each),
    ),
    ...unusedWaivers(optOuts, service),
  ];
  return { output, report, diagnostics: [...diagnostics, ...warnings] };
}

/** Rebases a diagnostic from the npm project to the project folder. */
export function fromService(state: VersionState, found: Diagnostic): Diagnostic {
  if (!found.location) return found;
  const file = `${SERVICE_DIR}/${found.location.file}`;
  return fromVersion(state, { ...found, location: { ...found.location, file } });
}

/** Rebases a diagnostic from the version's folder, unless it points into the specs. */
function fromVersion(state: VersionState, found: Diagnostic): Diagnostic {
  if (!found.location?.file.startsWith('gen/')) return found;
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
    holderOf(state, file).start(file),
    'The specs no longer have what this file was written for, so it is not compiled or loaded.',
    'Take what you need from it, and delete it.',
  );
}
