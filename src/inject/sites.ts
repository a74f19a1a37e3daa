import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { declarationOf } from './bindings.js';
import { findApps, type ExpressApp } from './express-app.js';
import type { IsAttached } from './handlers.js';
import { moduleOfDeclaration } from './modules.js';
import { findRoutes, type Route } from './routes.js';
import { findSends, IGNORED, MISSED_AT_RUNTIME, type LeftAlone, type Send } from './sends.js';
import type { Source } from './source.js';
import type { Target } from './target.js';

/** The places in a file where standards belong, whether they are there yet or not. */
export interface Sites {
  app: ExpressApp | undefined;
  routes: Route[];
  sends: Send[];
  leftAlone: LeftAlone[];
  blockers: Diagnostic[];
  warnings: Diagnostic[];
}

export function findSites(source: Source, target: Target, isAttached: IsAttached): Sites {
  const { routes = [], leftAlone = [] } = target.routeStandards ? findRoutes(source) : {};
  const found = sendsFor(source, target, isAttached);
  const sites: Sites = {
    ...found,
    app: undefined,
    routes,
    leftAlone: [...leftAlone, ...found.leftAlone].sort((a, b) => a.node.pos - b.node.pos),
    blockers: [],
  };
  if (source.file !== target.entry) return sites;

  const [app, second] = findApps(source);
  if (!app) {
    const message = 'The entry file does not call express().';
    const remedy = 'The entry must be the file in which the app is made.';
    sites.blockers.push(diagnostic('source/no-app', source.locate(0), message, remedy));
  } else if (second) {
    const location = source.locate(source.start(second.call));
    const message = 'This file makes several apps, and none is mounted in another.';
    const remedy = 'Put "// stdgen-ignore" above each one but the app to standardize.';
    sites.blockers.push(diagnostic('source/several-apps', location, message, remedy));
  }
  return { ...sites, app };
}

function sendsFor(
  source: Source,
  { wrap }: Target,
  isAttached: IsAttached,
): Pick<Sites, 'sends' | 'leftAlone' | 'warnings'> {
  const { sends = [], leftAlone = [] } = wrap === 'none' ? {} : findSends(source, isAttached);
  if (wrap === 'sends') return { sends, leftAlone, warnings: [] };
  const warnings = leftAlone
    .filter(({ reason }) => reason === IGNORED)
    .map(({ node }) => {
      const message = 'With "wrap: runtime", stdgen-ignore does not keep this send as it is.';
      const remedy = "Add its path to response_format's exclude, and delete the comment.";
      return diagnostic('source/unused-ignore', source.locate(source.start(node)), message, remedy);
    });
  const missed = leftAlone.filter(({ reason }) => MISSED_AT_RUNTIME.includes(reason));
  return { sends: [], leftAlone: missed, warnings };
}

/** The declaration by which the file imports `node` from the generated middleware, if it does. */
export function importFromMiddleware(
  source: Source,
  node: ts.Node,
  target: Target,
): ts.Node | undefined {
  const declaration = declarationOf(node);
  const specifier = declaration && moduleOfDeclaration(declaration);
  if (!specifier?.startsWith('.')) return undefined;
  const module = posix.join(source.file, '..', specifier).replace(/\.[cm]?[jt]s$/, '');
  const isMiddleware = Object.values(target.modules).some(
    (candidate) => candidate === module || candidate === `${module}/index`,
  );
  return isMiddleware ? declaration : undefined;
}

/** Whether the body is already passed to a middleware function, by injection or by hand. */
export function isWrapped(source: Source, { body }: Send, target: Target): boolean {
  return ts.isCallExpression(body) && !!importFromMiddleware(source, body.expression, target);
}

export function hasStandards(source: Source, { call }: Route, target: Target): boolean {
  return call.arguments.some(
    (node) => /routeStandards/i.test(node.getText()) && importFromMiddleware(source, node, target),
  );
}
