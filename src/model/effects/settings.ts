import type { EffectsSpec, SettingSpec } from '../../spec/types.js';
import { Claims } from '../claims.js';
import { quoted, type Reporter } from '../reporter.js';
import type { Setting } from './types.js';

const SETTING_NAME = /^[A-Za-z][A-Za-z0-9_]*$/;

const FITS: Record<SettingSpec['type'], (value: unknown) => boolean> = {
  String: (value) => typeof value === 'string',
  Int: Number.isSafeInteger,
  Float: Number.isFinite,
  Bool: (value) => typeof value === 'boolean',
};

/** The fields of all environment types, as one flat list. */
export function settingsOf(spec: EffectsSpec, root: Reporter): Setting[] {
  const claims = new Claims();
  return (spec.environment_types ?? []).flatMap(({ id, fields = [] }, typeIndex) =>
    fields.map((field, index) => {
      const where = root.at('environment_types', typeIndex, 'fields', index);
      const setting = settingOf(field, where);
      claims.claim('variable', setting.variable, `${id}.${field.name}`, where.at('name'));
      return setting;
    }),
  );
}

function settingOf(field: SettingSpec, where: Reporter): Setting {
  const { name, type, secret = false, description } = field;
  const fallback = field.default ?? undefined;
  if (!SETTING_NAME.test(name)) {
    where
      .at('name')
      .report(
        'name/invalid',
        `${quoted(name)} cannot be the name of an environment variable.`,
        'Start with a letter, and go on with letters, digits or _, all ASCII.',
      );
  }
  if (fallback !== undefined && !FITS[type](fallback)) {
    where
      .at('default')
      .report(
        'field/invalid-default',
        `The default of ${name} is not of the type ${type}.`,
        type === 'String'
          ? 'Put it in quotes.'
          : 'Change the default or the type; a number or a boolean takes no quotes.',
      );
  }
  const variable = name.toUpperCase();
  return { name, variable, type, default: fallback as Setting['default'], secret, description };
}
