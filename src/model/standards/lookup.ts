import { CodeModule } from '../../standards/code-module.js';
import { deferredIn, type Deferred, type OrDeferred } from '../../standards/deferred.js';
import { DEFAULT_MAX_BODY_BYTES, type Features } from '../../standards/features.js';
import type { AppliedStandard } from '../../standards/standard.js';
import { featuresOf, scopeOfFeature } from '../../standards/view.js';
import type { Operation } from '../operation.js';
import type { Service } from '../service.js';
import { scopeCovers } from './selection.js';

/** Whether a standard that provides the feature applies to the operation. */
export function hasFeature(service: Service, feature: keyof Features, { id }: Operation): boolean {
  const scope = scopeOfFeature(service, feature);
  return scope !== undefined && scopeCovers(scope, id);
}

/** Every value of the standards' config that is read at start. */
export function deferredOf({ standards }: Service): Deferred[] {
  return standards.flatMap(({ config }) => deferredIn(config));
}

/** The code that comes with the standards or their config, and not from a template. */
export function codeModulesOf({ standards }: Service): CodeModule[] {
  return standards.flatMap(({ standard, config }) => modulesIn(config, standard.code?.()));
}

/** The organisation's part of that code. */
export function ownCodeOf({ standards }: Service): CodeModule[] {
  return standards.flatMap(({ standard, config }) =>
    modulesIn(config, standard.locate && standard.code?.()),
  );
}

function modulesIn(config: object, code: CodeModule | undefined): CodeModule[] {
  const values: unknown[] = Object.values(config);
  return [code, ...values].filter((value) => value instanceof CodeModule);
}

/** The standard that replaces references in the environment at start, if one is enabled. */
export function resolvingStandard({ standards }: Service): AppliedStandard | undefined {
  return standards.find(({ standard }) => standard.resolver);
}

export function maxBodyBytesOf({ standards }: Service): OrDeferred<number> {
  return featuresOf(standards).maxBodyBytes ?? DEFAULT_MAX_BODY_BYTES;
}
