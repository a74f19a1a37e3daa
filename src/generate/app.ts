import { within, type Files } from '../files.js';
import type { Service } from '../model/service.js';
import { errorScopeOf } from '../model/standards/envelope.js';
import { codeModulesOf } from '../model/standards/lookup.js';
import { coversAll } from '../model/standards/selection.js';
import { closureOf } from './closure.js';
import { configFile } from './config.js';
import { envValuesView } from './env-values.js';
import { catalogueEntries, setupView } from './middleware.js';
import { typePackagesOf, withVersions } from './packages.js';
import { withStandardPackages, type Dependencies } from './standard-packages.js';
import { render } from './templates.js';
import { literal } from './text.js';

/** The standards for a hand-written app, as TypeScript. Paths are relative to their folder. */
export function generateMiddleware(
  service: Service,
  { mayBeExpress4 = true, callsWriteHead = true } = {},
): Dependencies & { files: Files } {
  const entries = catalogueEntries(service).map(
    ([code, entry]) => `${literal(code)}: ${literal(entry, 0, -Infinity)}`,
  );
  const written: Files = new Map([
    [
      'src/index.ts',
      render('../app/index.ts', { ...indexView(service, mayBeExpress4), callsWriteHead }),
    ],
    ['src/domain/catalogue.ts', render('../app/catalogue', { entries })],
    ...configFile(service),
  ]);
  const env = envValuesView(service, '');
  if (env.values.length > 0) written.set('src/env.ts', render('../app/env.ts', env));
  const { files: copied, packages } = closureOf(written, codeModulesOf(service));
  packages.delete('express');
  const base = {
    dependencies: withVersions(packages),
    devDependencies: withVersions(typePackagesOf(packages)),
  };
  return {
    files: within('src', new Map([...written, ...copied])),
    ...withStandardPackages(base, service, copied),
  };
}

function indexView(service: Service, mayBeExpress4: boolean): object {
  const view = setupView(service, 'app');
  const scope = errorScopeOf(service);
  // The standards that always apply neither log a request nor reject one.
  const hasMore = service.standards.some(({ standard }) => !standard.always);
  return {
    ...view,
    hasMore,
    handlesErrors: scope !== undefined,
    errorScope: scope && !coversAll(scope) && scope,
    onError: (scope ?? hasMore) && view.onError,
    forwardsRejections: scope && mayBeExpress4,
  };
}
