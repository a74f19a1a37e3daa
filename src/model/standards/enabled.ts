import type { Specs, TransformationSpec } from '../../spec/types.js';
import type { Standard } from '../../standards/standard.js';
import type { Reporter } from '../reporter.js';
import type { Service } from '../service.js';
import { configOf, warnOfLiteral } from './config.js';
import { SYSTEM_PATHS } from './own-paths.js';

/** A standard that is switched on, before its scope is resolved against the operations. */
export interface EnabledStandard {
  standard: Standard;
  config: object;
  /** The keys of `config` that the spec states. */
  written: string[];
  include: string[];
  exclude: string[];
  /** The service's own paths that it leaves out. They never match an operation. */
  exempt: string[];
  /** The key that `include` was written under. */
  includeKey: 'include' | 'morphisms';
  where: Reporter;
}

/** The enabled standards, in the default order. */
export function enabledStandards(
  { transformations, inherited, standards, modules }: Specs,
  root: Reporter,
  target: 'service' | 'app',
): EnabledStandard[] {
  const entries = transformations.data.transformations ?? [];
  const listed = entries.filter(({ enabled = true }) => enabled).map(({ id }) => id);
  const resolver = standards
    .filter(({ needsApi }) => target === 'service' || !needsApi)
    .find((each) => each.resolver && listed.includes(each.id))?.resolver;
  return standards.flatMap((standard) => {
    const { id, always = false, needsApi } = standard;
    const index = entries.findIndex((entry) => entry.id === id);
    const entry: TransformationSpec = entries[index] ?? { id, enabled: always };
    const where = index < 0 ? root : root.at('transformations', index);

    if (entry.enabled === false) {
      if (!always) return [];
      where
        .at('enabled')
        .report('standard/no-effect', `${id} always applies.`, 'Remove enabled: false.');
    }
    if (needsApi && target === 'app') {
      // A shared spec is for generated services too.
      if (inherited.some((each) => each.id === id)) return [];
      where
        .at('id')
        .report(
          'standard/no-effect',
          `${id} needs an API description, which a hand-written app lacks.`,
          'Remove it, or move it to a spec that this one extends.',
        );
      return [];
    }
    const written = entry.config ?? {};
    const config = configOf(written, { standard, where: where.at('config'), resolver, modules });
    warnOfVariablesInScope(entry, where.at('applies_to'));
    return [{ standard, config, written: Object.keys(written), ...selectionOf(entry), where }];
  });
}

/** Runs the standards' own checks, which need the finished service. */
export function checkStandards(
  enabled: readonly EnabledStandard[],
  known: readonly Standard[],
  service: Service,
  root: Reporter,
): void {
  for (const { standard, config, written, where } of enabled) {
    for (const { code, path, message, remedy } of standard.check?.(config, service, written) ??
      []) {
      where.at('config', ...path).report(code, message, remedy);
    }
  }
  for (const standard of known) {
    if (enabled.some((each) => each.standard === standard)) continue;
    for (const { code, message, remedy } of standard.checkDisabled?.(service) ?? []) {
      root.at('transformations').key.report(code, message, remedy);
    }
  }
}

function warnOfVariablesInScope({ applies_to = {} }: TransformationSpec, where: Reporter): void {
  for (const key of ['include', 'morphisms', 'exclude'] as const) {
    [applies_to[key] ?? []].flat().forEach((text, index) => {
      if (text.includes('${')) warnOfLiteral(text, 'applies_to', where.at(key, index));
    });
  }
}

export function selectionOf({
  applies_to = {},
}: TransformationSpec): Pick<EnabledStandard, 'include' | 'exclude' | 'exempt' | 'includeKey'> {
  const includeKey = applies_to.include === undefined ? 'morphisms' : 'include';
  const written = applies_to[includeKey] ?? 'all';
  const exclude = applies_to.exclude ?? [];
  if (Array.isArray(written)) return { include: written, exclude, exempt: [], includeKey };
  // `io_morphisms` selects all but the system routes, since any user code may do I/O.
  return { include: ['*'], exclude, exempt: written === 'all' ? [] : SYSTEM_PATHS, includeKey };
}
