// What a service inherits from the specs that its transformations.yaml extends.
import path from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { entryOf } from '../json.js';
import type { Layer } from './extends.js';
import { removeEntry } from './reader/positions.js';
import { violationsOf } from './shape/validate.js';
import type { SpecSource } from './source.js';
import { fileNamesOf } from './spec-files.js';
import { packageOf } from './spec-package.js';
import type { EffectsSpec, ExtendedSpec, SpecDocument, TransformationSpec } from './types.js';

export function describeBases(bases: Layer[], source: SpecSource): ExtendedSpec[] {
  return bases.map(({ file }) => {
    const found = packageOf(source, file);
    return found ? { file, package: found.name, version: found.version } : { file };
  });
}

/** The bases' entries, without malformed ones: only the merged spec has been validated. */
export function entriesOf(bases: Layer[]): TransformationSpec[] {
  return bases
    .flatMap(({ document }) => entryOf(document.data, 'transformations') ?? [])
    .filter((entry): entry is TransformationSpec => {
      return violationsOf('transformations', { transformations: [entry] }).length === 0;
    });
}

/** The effects.yaml beside the nearest base that has one. */
export function effectsBeside(bases: Layer[], source: SpecSource): string | undefined {
  return bases
    .flatMap(({ file }) => fileNamesOf('effects').map((name) => path.posix.join(file, '..', name)))
    .find((file) => source.sizeOf(file) !== undefined);
}

/** An unset required setting stops startup, so only an explicit `extends` inherits those. */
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
