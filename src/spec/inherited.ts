// What a service takes from the specs that its transformations.yaml extends.
import path from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { ExtendedResult } from './extends.js';
import { entryOf } from '../json.js';
import { removeEntry } from './reader/positions.js';
import { faultsOf } from './shape/errors.js';
import type { SpecSource } from './source.js';
import { fileNamesOf } from './spec-files.js';
import type { EffectsSpec, SpecDocument, TransformationSpec } from './types.js';

type Bases = NonNullable<ExtendedResult['bases']>;

/** Only the merged spec has had its shape checked, so a malformed entry is left out here. */
export function entriesOf(bases: Bases): TransformationSpec[] {
  return bases
    .flatMap(({ data }) => entryOf(data, 'transformations') ?? [])
    .filter((entry): entry is TransformationSpec => {
      return faultsOf('transformations', { transformations: [entry] }).length === 0;
    });
}

/** The effects.yaml that lies beside the nearest base that has one. */
export function effectsBeside(bases: Bases, source: SpecSource): string | undefined {
  return bases
    .flatMap(({ file }) => fileNamesOf('effects').map((name) => path.posix.join(file, '..', name)))
    .find((file) => source.sizeOf(file) !== undefined);
}

/** A required setting stops the start, so a service gets one only if it asks with `extends`. */
export function dropRequiredSettings(effects: SpecDocument<EffectsSpec>): Diagnostic[] {
  const warnings: Diagnostic[] = [];
  for (const [type, { fields = [] }] of (effects.data.environment_types ?? []).entries()) {
    for (const [index, { name, default: fallback }] of [...fields.entries()].reverse()) {
      if (fallback != null) continue;
      const location = effects.locate(['environment_types', type, 'fields', index]);
      const message = `The setting ${name} has no default, so it is not inherited.`;
      const remedy = 'To require it, write a specs/effects.yaml that extends this file.';
      warnings.push(diagnostic('spec/not-inherited', location, message, remedy));
      removeEntry(fields, index);
    }
  }
  return warnings;
}
