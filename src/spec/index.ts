import path from 'node:path';
import { hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import type { Files } from '../files.js';
import { isRecord } from '../json.js';
import { redirectTo } from './candidate.js';
import { readExtended, type ExtendedResult, type Layer } from './extends.js';
import { describeBases, dropRequiredSettings, effectsBeside, entriesOf } from './inherited.js';
import { LOCK_RECORD, lockRecordText, readLockRecord } from './lock-record.js';
import { readClauses } from './locks.js';
import { mergedText } from './merge.js';
import { readOpenApi } from './openapi/index.js';
import { linkOwnCode } from './own/index.js';
import { readOwnStandards, type OwnStandard } from './own/standards.js';
import { readDocument, type ReadDocument } from './reader/index.js';
import { MAX_PROBLEMS } from './reader/limits.js';
import { documentOf } from './reader/positions.js';
import type { SchemaName } from './schemas/index.js';
import { recover, type Loss } from './shape/recover.js';
import { toDiagnostics, violationsOf } from './shape/validate.js';
import { diskSource, memorySource, type SpecSource } from './source.js';
import { findSpecFiles } from './spec-files.js';
import type { ApiSpec, EffectsSpec, SpecDocument, Specs, TransformationsSpec } from './types.js';

export interface SpecsResult {
  /**
   * Also present after errors, if the malformed parts could be dropped, so that the model can check
   * the rest. Nothing may be generated from it then.
   */
  specs?: Specs;
  diagnostics: Diagnostic[];
  /** The base spec's effects.yaml, if it was read because the service has none. */
  inheritedEffects?: string;
}

export interface ReadOptions {
  inheritEffects?: boolean;
  /** The absolute path of a file or folder, to read in place of the shared spec. */
  contract?: string;
}

/** `specsDir` is absolute or relative to `projectDir`. */
export function readSpecs(
  projectDir: string,
  specsDir: string,
  { inheritEffects = true, contract }: ReadOptions = {},
): SpecsResult {
  const candidate = contract && (path.relative(projectDir, contract) || '.').replaceAll('\\', '/');
  return loadSpecs(diskSource(projectDir, specsDir), inheritEffects, candidate);
}

/** Reads specs from memory, keyed by names such as `api.yaml`. `folder` appears in diagnostics. */
export function parseSpecs(files: Files, folder = 'specs'): SpecsResult {
  return loadSpecs(memorySource(files, folder), true);
}

type Loaded<Data> = Pick<ExtendedResult, 'layer'> & { document?: SpecDocument<Data> };

function loadSpecs(source: SpecSource, inheritEffects: boolean, contract?: string): SpecsResult {
  const { files, diagnostics } = findSpecFiles(source);
  const losses = new Set<Loss>(hasErrors(diagnostics) ? ['everything'] : []);
  const snapshot: Files = new Map();
  const redirect =
    contract && files.transformations
      ? redirectTo(contract, source, files.transformations)
      : undefined;

  const own: OwnStandard[] = [];

  function load<Data>(name: SchemaName, file: string | undefined): Loaded<Data> {
    if (!file) return {};
    const read =
      name === 'api' ? readDocument(source, file) : readExtended(source, file, name, redirect);
    diagnostics.push(...read.diagnostics);
    const { document } = read;
    const listed =
      document && name === 'transformations' ? readOwnStandards(source, document, diagnostics) : [];
    if (!document || !listed) losses.add('everything');
    else {
      own.push(...listed);
      snapshot.set(`${name}.yaml`, document.text);
      checkShape(name, document, listed, diagnostics).forEach((loss) => losses.add(loss));
    }
    return read as Loaded<Data>;
  }

  const { document: transformations, layer } = load<TransformationsSpec>(
    'transformations',
    files.transformations,
  );
  const bases = layer?.bases.toReversed() ?? [];
  const clauses =
    layer && !hasErrors(diagnostics) ? loadClauses(layer, own, source, diagnostics) : undefined;
  if (clauses?.inherited.length) snapshot.set(LOCK_RECORD, lockRecordText(clauses.inherited));
  const inheritedEffects =
    inheritEffects && !files.effects ? effectsBeside(bases, source) : undefined;
  const { document: effects = noEffects(source) } = load<EffectsSpec>(
    'effects',
    files.effects ?? inheritedEffects,
  );
  const { document: api } = load<ApiSpec>('api', files.api);
  const { openapi, diagnostics: found = [] } = files.openapi
    ? readOpenApi(source, files.openapi)
    : {};
  for (const each of found) diagnostics.push(each);
  if (openapi) snapshot.set(openapi.bundle.name, openapi.bundle.text);
  else if (files.openapi) losses.add('everything');
  if (!transformations || losses.has('everything')) return { diagnostics, inheritedEffects };
  const code = linkOwnCode(source, transformations, own, diagnostics);
  if (!code) return { diagnostics, inheritedEffects };
  for (const [file, { text }] of code.copied) snapshot.set(file, text);
  if (code.copied.size > 0) snapshot.set('transformations.yaml', mergedText(transformations.data));
  if (inheritedEffects) {
    diagnostics.push(...dropRequiredSettings(effects));
    snapshot.set('effects.yaml', mergedText(effects.data));
  }
  const specs = {
    transformations,
    inherited: entriesOf(bases),
    extended: describeBases(bases, source),
    clauses,
    effects,
    api,
    openapi: openapi?.document,
    snapshot,
    ...code,
  };
  dropDependents(specs, losses);
  for (const { config } of transformations.data.transformations ?? []) delete config?.style;
  return { specs, diagnostics, inheritedEffects };
}

function loadClauses(
  layer: Layer,
  own: OwnStandard[],
  source: SpecSource,
  into: Diagnostic[],
): Specs['clauses'] {
  const record = readLockRecord(source);
  const { clauses, diagnostics } = readClauses(layer, record.recorded, own, source);
  into.push(...record.diagnostics, ...diagnostics);
  return clauses;
}

function checkShape(
  name: SchemaName,
  document: ReadDocument,
  own: OwnStandard[],
  into: Diagnostic[],
): Set<Loss> {
  const standards = own.map(({ standard }) => standard);
  const violations = violationsOf(name, document.data, standards);
  into.push(...toDiagnostics(violations, document));
  const isRecoverable = isRecord(document.data) && violations.length < MAX_PROBLEMS;
  return isRecoverable
    ? recover(name, document.data, violations, standards)
    : new Set(['everything']);
}

/** Drops references to entries that recovery removed, which the model would report as unknown. */
function dropDependents({ transformations, api }: Specs, losses: Set<Loss>): void {
  const operations = Object.values(api?.data.operations ?? {});
  const resources = Object.values(api?.data.resources ?? {});
  if (losses.has('standards')) delete transformations.data.composition_order;
  if (losses.has('errors')) for (const operation of operations) delete operation.errors;
  if (losses.has('roles')) for (const entry of [...operations, ...resources]) delete entry.access;
}

function noEffects({ folder }: SpecSource): SpecDocument<EffectsSpec> {
  return documentOf({}, { source: new SourceText(`${folder}/effects.yaml`, ''), key: 0, value: 0 });
}
