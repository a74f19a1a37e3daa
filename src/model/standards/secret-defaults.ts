import { SECRET_SCHEMES, secrets } from '../../standards/secrets.js';
import type { Setting } from '../effects/types.js';
import type { Service } from '../service.js';
import { configFor } from './enabled.js';

const SCHEMES = ['file', ...Object.values(SECRET_SCHEMES)];

/** The settings whose default is a reference, which the service would fetch as it starts. */
export function secretDefaultsOf({ settings, standards }: Service): Setting[] {
  if (!configFor(standards, secrets)) return [];
  return settings.filter((setting) =>
    SCHEMES.some((scheme) => String(setting.default).startsWith(`${scheme}://`)),
  );
}
