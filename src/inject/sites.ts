import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { declarationOf } from './bindings.js';
import { findApps, type ExpressApp } from './express-app.js';
import { moduleOfDeclaration } from './modules.js';
import { findRoutes, type Route } from './routes.js';
import { findSends, type LeftAlone, type Send } from './sends.js';
import type { Source } from './source.js';
import type { Target } from './target.js';

/** The places in a file where standards belong, whether they are there yet or not. */
export interface Sites {
  app: ExpressApp | undefined;
  routes: Route[];
  sends: Send[];
  leftAlone: LeftAlone[];
  blockers: Diagnostic[];
}

export function findSites(source: Source, target: Target): Sites {
  const { sends, leftAlone } = target.wrapsSends ? findSends(source) : { sends: [], leftAlone: [] };
  const routes = target.routeStandards ? findRoutes(source) : [];
  const sites: Sites = { app: undefined, routes, sends, leftAlone, blockers: [] };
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
