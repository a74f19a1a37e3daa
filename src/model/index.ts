import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Specs } from '../spec/types.js';
import { featuresOf } from '../standards/view.js';
import type { SharedContext } from './api/context.js';
import { apiOf, prefixOf } from './api/index.js';
import { PRECONDITION_FAILED } from './effects/built-in-errors.js';
import { catalogueOf, errorTypesOf } from './effects/errors.js';
import { settingsOf } from './effects/settings.js';
import { judgeLocks } from './locks/index.js';
import { openApiOf } from './openapi/index.js';
import { Reporter } from './reporter.js';
import type { Service } from './service.js';
import { applyStandards } from './standards/apply.js';
import { authPolicy } from './standards/auth.js';
import { checkStandards, enabledStandards } from './standards/enabled.js';
import { checkErrorCodes, standardErrors } from './standards/own-errors.js';
import { ownPathsOf } from './standards/own-paths.js';

/** Makes every decision about the service. Generate it only if no diagnostic is an error. */
export function buildModel(
  specs: Specs,
  target: 'service' | 'app' = 'service',
): { service: Service; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const transformations = new Reporter(specs.transformations, diagnostics);
  const effects = new Reporter(specs.effects, diagnostics);

  const enabled = enabledStandards(specs, transformations, target);
  const language = featuresOf(enabled).defaultLanguage ?? 'en';
  const given = standardErrors(enabled, language, diagnostics);
  const errorTypes = errorTypesOf(specs.effects.data, effects, language, given);
  const hasResources = Object.keys(specs.api?.data.resources ?? {}).length > 0;
  const ofResources = hasResources ? [PRECONDITION_FAILED] : [];
  const errors = catalogueOf(errorTypes, language, [...given, ...ofResources]);
  checkErrorCodes(enabled, errors, diagnostics);
  const ownErrors = errorTypes.flatMap(({ variants }) => variants.map(({ code }) => code));

  const contextFor = (prefix: string): SharedContext => ({
    errors,
    ownErrors,
    auth: authPolicy(enabled, prefix),
    hasOwnErrorFormat: featuresOf(enabled).errorFormat?.kind === 'custom',
  });
  const apiSpec = specs.api?.data ?? {};
  const apiRoot = new Reporter(specs.api ?? specs.effects, diagnostics);
  const ownPaths = ownPathsOf(enabled);
  // Paths in transformations.yaml are relative to one prefix, whichever spec an operation is from.
  const document =
    specs.openapi &&
    openApiOf(specs.openapi, diagnostics, (own) => contextFor(prefixOf(apiSpec, own)), ownPaths);
  const shared = contextFor(prefixOf(apiSpec, document?.prefix));
  const api = apiOf(apiSpec, apiRoot, shared, ownPaths, document);

  const service: Service = {
    ...api,
    ...applyStandards(enabled, specs, transformations, api, target),
    settings: settingsOf(specs.effects.data, effects),
    errorTypes,
    errors,
  };
  checkStandards(enabled, specs.standards, service, transformations);
  const locks = judgeLocks({ specs, service, target, enabled }, diagnostics);
  return { service: { ...service, ...locks }, diagnostics };
}
