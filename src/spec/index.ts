import { diagnostic, hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import { isRecord } from '../json.js';
import type { Files } from '../files.js';
import { mergedText, readExtended, type ExtendedResult } from './extends.js';
import { dropRequiredSettings, effectsBeside, entriesOf } from './inherited.js';
import { readOpenApi } from './openapi/index.js';
import { readDocument, type ReadDocument } from './reader/index.js';
import { MOST_PROBLEMS } from './reader/limits.js';
import { documentOf } from './reader/positions.js';
import type { SchemaName } from './schemas/index.js';
import { faultsOf } from './shape/errors.js';
import { mend, type Loss } from './shape/recover.js';
import { diskSource, memorySource, type SpecSource } from './source.js';
import { findSpecFiles } from './spec-files.js';
import type { ApiSpec, EffectsSpec, SpecDocument, Specs, TransformationsSpec } from './types.js';

export interface SpecsResult {
  /**
   * Present along with errors when what is malformed could be left out, so that the model can
   * check the rest. Nothing may be generated from it then.
   */
  specs?: Specs;
  diagnostics: Diagnostic[];
  /** The effects.yaml that was read in place of one of the service's own. */
  inheritedEffects?: string;
}

/** `specsDir` is absolute or relative to `projectDir`. */
export function readSpecs(
  projectDir: string,
  specsDir: string,
  { inheritEffects = true } = {},
): SpecsResult {
  return loadSpecs(diskSource(projectDir, specsDir), inheritEffects);
}

/** For text in memory, by names such as `api.yaml`. `folder` shows in diagnostics. */
export function parseSpecs(files: Files, folder = 'specs'): SpecsResult {
  return loadSpecs(memorySource(files, folder), true);
}

type Loaded<Data> = Pick<ExtendedResult, 'bases'> & { document?: SpecDocument<Data> };

function loadSpecs(source: SpecSource, inheritEffects: boolean): SpecsResult {
  const { files, diagnostics } = findSpecFiles(source);
  const losses = new Set<Loss>(hasErrors(diagnostics) ? ['everything'] : []);
  const snapshot: Files = new Map();

  function load<Data>(name: SchemaName, file: string | undefined): Loaded<Data> {
    if (!file) return {};
    const read = name === 'api' ? readDocument(source, file) : readExtended(source, file, name);
    diagnostics.push(...read.diagnostics);
    if (!read.document) losses.add('everything');
    else {
      snapshot.set(`${name}.yaml`, read.document.text);
      checkShape(name, read.document, diagnostics).forEach((loss) => losses.add(loss));
    }
    return read as Loaded<Data>;
  }

  const { document: transformations, bases = [] } = load<TransformationsSpec>(
    'transformations',
    files.transformations,
  );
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
  if (openapi) snapshot.set(openapi.alone.name, openapi.alone.text);
  else if (files.openapi) losses.add('everything');
  if (!transformations || losses.has('everything')) return { diagnostics, inheritedEffects };
  if (inheritedEffects) {
    diagnostics.push(...dropRequiredSettings(effects));
    snapshot.set('effects.yaml', mergedText(effects.data));
  }
  const inherited = entriesOf(bases);
  const specs = { transformations, inherited, effects, api, openapi: openapi?.document, snapshot };
  dropDependents(specs, losses);
  for (const { config } of transformations.data.transformations ?? []) delete config?.style;
  return { specs, diagnostics, inheritedEffects };
}

function checkShape(name: SchemaName, document: ReadDocument, into: Diagnostic[]): Set<Loss> {
  const faults = faultsOf(name, document.data);
  for (const { code, path, part, message, remedy } of faults) {
    into.push(diagnostic(code, document.locate(path, part), message, remedy));
  }
  const isMendable = isRecord(document.data) && faults.length < MOST_PROBLEMS;
  return isMendable ? mend(name, document.data, faults) : new Set(['everything']);
}

/** Takes out what refers to something dropped, which the model would wrongly call unknown. */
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
