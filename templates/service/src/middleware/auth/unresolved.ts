import type { Platform } from '../../engine/runtime/platform.js';
import { StartError } from '../../engine/runtime/start-error.js';

const REFERENCE = /(^|,)\s*(file|aws-sm|gcp-sm|azure-kv):\/\//;

/** An unresolved secret reference would itself be used as the key, and is easy to guess. */
export function assertResolved(name: string, platform: Platform): void {
  if (!REFERENCE.test(platform.variable(name) ?? '')) return;
  const fix = 'Set the key itself, or have the secrets standard resolve it';
  throw new StartError(`${name} holds a reference to a secret. ${fix}`);
}
