// An organisation's own code: the standards that a spec lists, and the files that a config names.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { isModulePath, type CodeModule } from '../../standards/code-module.js';
import { withOwn } from '../../standards/registry.js';
import type { SpecSource } from '../source.js';
import type { CopiedFiles, SpecDocument, Specs, TransformationsSpec } from '../types.js';
import { readModule } from './modules.js';
import type { OwnStandard } from './standards.js';

/**
 * Reads the files that configs name, and points the spec's paths at the copies in `build/`.
 * Undefined after an error.
 */
export function linkOwnCode(
  source: SpecSource,
  spec: SpecDocument<TransformationsSpec>,
  own: readonly OwnStandard[],
  diagnostics: Diagnostic[],
): Pick<Specs, 'standards' | 'modules' | 'copied'> | undefined {
  const standards = withOwn(own.map(({ standard }) => standard));
  const modules = new Map<string, CodeModule>();
  const copied: CopiedFiles = new Map();
  const copy = (folder: string, files: CopiedFiles): void =>
    files.forEach((text, name) => copied.set(`${folder}/${name}`, text));

  for (const { folder, files } of own) copy(folder, files);
  if (own.length > 0) spec.data.standards = own.map(({ folder }) => `./${folder}`);

  for (const [index, { id, config }] of (spec.data.transformations ?? []).entries()) {
    const shapes = standards.find((standard) => standard.id === id)?.modules ?? {};
    for (const [key, shape] of Object.entries(shapes)) {
      const name = config?.[key];
      if (!config || !isModulePath(name)) continue;
      if (modules.has(`${id}.${key}`)) continue;
      const location = spec.locate(['transformations', index, 'config', key]);
      const read = readModule(source, { name, location, shape }, diagnostics);
      if (!read) return undefined;
      modules.set(`${id}.${key}`, read.module);
      copy(`modules/${id}/${key}`, read.files);
      config[key] = `./modules/${id}/${key}/${read.entry}`;
    }
  }
  return { standards, modules, copied };
}
