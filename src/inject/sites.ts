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
  faults: Diagnostic[];
}

export function findSites(source: Source, target: Target): Sites {
  const { sends, leftAlone } = findSends(source);
  const routes = target.routeStandards ? findRoutes(source) : [];
  const sites: Sites = { app: undefined, routes, sends, leftAlone, faults: [] };
  if (source.file !== target.entry) return sites;

  const [app, second] = findApps(source);
  if (!app) {
    const message = 'The entry file does not call express().';
    const remedy = 'The entry must be the file in which the app is made.';
    sites.faults.push(diagnostic('source/no-app', source.locate(0), message, remedy));
  } else if (second) {
    const location = source.locate(source.start(second.call));
    const message = 'This file makes several apps, and none is mounted in another.';
    const remedy = 'Put "// stdgen-ignore" above each one but the app to standardize.';
    sites.faults.push(diagnostic('source/several-apps', location, message, remedy));
  }
  return { ...sites, app };
}

/** The declaration by which the file imports `node` from our middleware, if it does. */
export function importFromMiddleware(
  source: Source,
  node: ts.Node,
  target: Target,
): ts.Node | undefined {
  const declaration = ts.isIdentifier(node) ? declarationOf(node) : undefined;
  const specifier = declaration && moduleOfDeclaration(declaration);
  if (!specifier?.startsWith('.')) return undefined;
  const module = posix.join(source.file, '..', specifier).replace(/\.[cm]?[jt]s$/, '');
  const isOurs = Object.values(target.modules).some(
    (ours) => ours === module || ours === `${module}/index`,
  );
  return isOurs ? declaration : undefined;
}

/** Whether the body goes through a function of our middleware, by our hand or the user's. */
export function isWrapped(source: Source, { body }: Send, target: Target): boolean {
  return ts.isCallExpression(body) && !!importFromMiddleware(source, body.expression, target);
}

export function hasStandards(source: Source, { call }: Route, target: Target): boolean {
  return call.arguments.some(
    (node) => /routeStandards/i.test(node.getText()) && importFromMiddleware(source, node, target),
  );
}
