import type { TransformationSpec, TransformationsSpec } from '../../spec/types.js';
import type { Standard } from '../../standards/standard.js';
import { ignoresAppliesTo } from '../../standards/view.js';
import { isWrite } from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';
import type { Service } from '../service.js';
import { isEveryPath, isPathEntry, matcher } from '../standards/selection.js';

/** Warns of entries of `transformations`, and parts of their `applies_to`, that have no effect. */
export function lintStandards(
  spec: TransformationsSpec,
  service: Service,
  target: 'service' | 'app',
  root: Reporter,
): void {
  const entries = spec.transformations ?? [];
  entries.forEach((entry, index) => {
    const where = root.at('transformations', index);
    const first = entries.findIndex(({ id }) => id === entry.id);
    const applied = service.standards.find(({ standard }) => standard.id === entry.id);
    if (first < index) {
      const { file, line } = root.at('transformations', first).location;
      const message = `${entry.id} is listed already, at ${file}:${line}, and only that entry counts.`;
      where.at('id').report('standard/no-effect', message, 'Merge the two.');
    } else if (applied)
      lintSelection(entry, applied.standard, service, target, where.at('applies_to'));
  });
}

export function selectsNothing({ applies_to = {} }: TransformationSpec): boolean {
  const { morphisms, include = morphisms, exclude = [] } = applies_to;
  return include?.length === 0 || exclude.some(isEveryPath);
}

function lintSelection(
  entry: TransformationSpec,
  standard: Standard,
  { operations, prefix }: Service,
  target: 'service' | 'app',
  where: Reporter,
): void {
  const { id, always, scope, scopeHint, actsOn } = standard;
  const { applies_to: written = {} } = entry;
  const includeKey = written.include === undefined ? 'morphisms' : 'include';
  const include = written[includeKey] ?? 'all';
  const warn = (at: Reporter, message: string, remedy: string): void =>
    at.report('standard/no-effect', message, remedy);

  if (written.include && written.morphisms) {
    warn(
      where.at('morphisms').key,
      'morphisms means include, and only include counts.',
      'Merge the two.',
    );
  }
  if (ignoresAppliesTo(standard, target)) {
    const includesAll = include === 'all' || (Array.isArray(include) && include.includes('*'));
    if (includesAll && !written.exclude?.length) return;
    warn(
      where.key,
      `${id} applies to the whole service, so its applies_to has no effect.`,
      `Remove it. ${scopeHint ?? ''}`.trim(),
    );
  } else if (selectsNothing(entry) && !always && scope !== 'access') {
    warn(
      where.key,
      `${id} applies to nothing.`,
      'Write "enabled: false", which also leaves out its files.',
    );
  } else if (actsOn && Array.isArray(include)) {
    include.forEach((pattern, index) => {
      const matched = isPathEntry(pattern) ? [] : operations.filter(matcher(pattern, prefix));
      const kinds = matched.map((operation) => (isWrite(operation) ? 'writes' : 'reads'));
      if (kinds.length === 0 || kinds.some((kind) => kind === actsOn)) return;
      warn(
        where.at(includeKey, index),
        `${id} acts on ${actsOn}, and ${quoted(pattern)} matches only ${kinds[0]}.`,
        'Remove it.',
      );
    });
  }
}
