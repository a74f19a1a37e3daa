import type { Platform } from '../runtime/platform.js';
import { StartError } from '../runtime/start-error.js';

/** Calls a function of a standard's `middleware.ts`, which need not declare both parameters. */
export function createStep<Config, Given extends Config, Step>(
  factory: (config: Config, platform: Platform) => Step,
  config: Given,
  platform: Platform,
): Step {
  const step = factory(config, platform);
  if (typeof step === 'function') return step;
  throw new StartError(`The standard's function ${factory.name} must return a function`);
}
