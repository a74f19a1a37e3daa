import type { EffectsSpec, ErrorVariantSpec } from '../../spec/types.js';
import { namedType } from '../effects/named-types.js';
import { quoted, type Reporter } from '../reporter.js';
import type { Service } from '../service.js';
import { secretDefaultsOf } from '../standards/secret-defaults.js';
import { variablesOf } from '../variables.js';
import { lintField } from './fields.js';

/** Warns about keys of effects.yaml that have no effect. */
export function lintEffects(
  { error_types: types = [], environment_types: groups = [] }: EffectsSpec,
  service: Service,
  target: 'service' | 'app',
  root: Reporter,
): void {
  const ids = types.map(({ id }) => id);
  types.forEach(({ variants = [] }, type) => {
    variants.forEach((variant, index) => {
      lintVariant(variant, ids, root.at('error_types', type, 'variants', index));
    });
  });
  if (target === 'app') return;

  const own = new Map(
    variablesOf({ ...service, settings: [] }).map(({ name, example }) => [name, example]),
  );
  // A fetched secret is put into the variable itself.
  for (const variable of secretDefaultsOf(service).keys()) own.delete(variable);
  groups.forEach(({ fields = [] }, group) => {
    fields.forEach(({ name, default: fallback }, index) => {
      const variable = name.toUpperCase();
      if (fallback === undefined || typeof fallback === 'object') return;
      if (!own.has(variable) || own.get(variable) === String(fallback)) return;
      const message = `The service reads ${variable} itself, and this default applies only to env.settings.${name}.`;
      const remedy = `Set ${variable} in the environment or in .env.`;
      root
        .at('environment_types', group, 'fields', index, 'default')
        .key.report('spec/no-effect', message, remedy);
    });
  });
}

function lintVariant(variant: ErrorVariantSpec, typeIds: string[], where: Reporter): void {
  const { name, payload } = variant;
  if (typeof payload !== 'string') {
    for (const [field, spec] of Object.entries(payload ?? {})) {
      if (typeof spec === 'string') lintTypeName(spec, where.at('payload', field));
      else lintField(spec, 'error', where.at('payload', field));
    }
  } else if (!typeIds.includes(payload)) lintTypeName(payload, where.at('payload'));
  else {
    for (const key of ['code', 'http_status', 'message'].filter((each) => each in variant)) {
      const message = `${name} is an alias for the errors of ${payload}, so its ${key} has no effect.`;
      where.at(key).key.report('spec/no-effect', message, `Put it on the variants of ${payload}.`);
    }
  }
}

function lintTypeName(name: string, where: Reporter): void {
  namedType(name, (unknown) => {
    const message = `There is no type ${quoted(unknown)}, so any value is accepted for it.`;
    const remedy =
      'Use String, Int, Float, Bool or Any, a List[…] or Map[String, …] of these, or a schema.';
    where.report('field/unknown-type', message, remedy);
  });
}
