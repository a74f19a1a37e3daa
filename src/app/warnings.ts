import { posix } from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { listed } from '../diagnostics/listed.js';
import { covered } from '../inject/index.js';
import type { Service } from '../model/service.js';
import { hiddenBy, routeWarnings } from '../pipeline/route-warnings.js';
import { publicPathsOf } from '../standards/view.js';
import { compilerOf } from './compiler.js';
import { otherFrameworkOf } from './frameworks.js';
import type { LocatedApp } from './locate.js';
import { ownPartsOf } from './own-parts.js';
import { dependenciesOf, majorOf } from './packages.js';

/** What the standards, with their `packages`, will not do for this app, or will break in it. */
export function appWarnings(app: LocatedApp, service: Service, packages: string[]): Diagnostic[] {
  const scripts = covered(app.project.scripts, { covers: (file) => app.members.has(file) });
  return [
    ...routeWarnings(scripts, service, 'app'),
    ...hiddenPackages(app, service),
    ...oldTools(app, packages),
  ];
}

/** Packages of the app that serve a path which a standard now takes. */
function hiddenPackages(app: LocatedApp, service: Service): Diagnostic[] {
  const paths = publicPathsOf(service.standards);
  return (paths.length > 0 ? ownPartsOf(app) : []).flatMap(({ serves, standard, location }) =>
    serves && paths.includes(serves) ? hiddenBy(standard, serves, location) : [],
  );
}

/** Tools of the app that are too old for the standards' packages. */
function oldTools({ project, entry, dialect }: LocatedApp, packages: string[]): Diagnostic[] {
  if (packages.length === 0) return [];
  const file = posix.join(project.packageOf(entry), 'package.json');
  const warning = (message: string, remedy: string): Diagnostic =>
    diagnostic('app/old-tool', project.root.start(file), `${message} ${listed(packages)}.`, remedy);
  const { isOld, hidesPackageTypes, options } = dialect.typescript ?? compilerOf(project, entry);
  const readsTypes = dialect.typescript ? !hidesPackageTypes : options.checkJs;
  const jest = majorOf(dependenciesOf(project.readJson(file)).get('jest')) ?? Infinity;
  return [
    isOld && readsTypes && warning('TypeScript 4 may reject the types of', 'Move to TypeScript 5.'),
    jest < 27 && warning(`Jest ${jest} may be unable to load`, 'Move to Jest 27 or later.'),
  ].filter((each) => !!each);
}

/** For `init`: a project that has an Express app beside, or inside, another framework. */
export function frameworkWarnings({ project, entry, location }: LocatedApp): Diagnostic[] {
  const framework = otherFrameworkOf(project, project.packageOf(entry));
  if (!framework) return [];
  const message = `The project also uses ${framework}, which stdgen does not support.`;
  const remedy = `Expect the standards only on this Express app, and no send of ${framework}'s to be edited.`;
  return [diagnostic('app/other-framework', location, message, remedy)];
}
