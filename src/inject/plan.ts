import { returnOf, type ExpressApp } from './express-app.js';
import { writeImports } from './imports.js';
import { unusedName, type Name } from './names.js';
import { hasStandards, isWrapped, type Sites } from './sites.js';
import type { Edit, Source } from './source.js';
import { namesVariable } from './syntax.js';
import type { Target } from './target.js';
import { Writer } from './writer.js';

/** The insertions that standardize a file which has no regions. */
export function planInjection(source: Source, sites: Sites, target: Target): Edit[] {
  const { app } = sites;
  const sends = sites.sends.filter((send) => !isWrapped(source, send, target));
  const routes = sites.routes.filter((route) => !hasStandards(source, route, target));
  const needed: Name[] = [
    ...new Set(sends.map(({ wrapper }) => wrapper)),
    ...(routes.length > 0 ? (['routeStandards'] as const) : []),
    ...(app ? setupNames(app, target) : []),
  ];
  if (needed.length === 0) return [];

  const taken = new Set(source.namesakes.filter(namesVariable).map(({ text }) => text));
  const locals = new Map(needed.map((name) => [name, unusedName(name, taken)]));
  const local = (name: Name): string => locals.get(name) as string;
  const writer = new Writer(source, target.style);
  const firstUse = Math.min(...[app, sends[0], routes[0]].map((at) => at?.call.pos ?? Infinity));
  writeImports(source, writer, locals, target, firstUse);

  if (app?.statement) {
    const setup = `${local('setupMiddleware')}(${setupArguments(app, target)})`;
    writer.after('MIDDLEWARE_SETUP', app.statement, [setup]);
    if (target.handlesErrors) {
      const errorHandler = [`${local('setupErrorHandler')}(${app.name})`];
      const returned = returnOf(app);
      if (returned) writer.before('ERROR_HANDLER', returned, errorHandler);
      else writer.after('ERROR_HANDLER', app.statement, errorHandler);
    }
  } else if (app) {
    writer.wrap('MIDDLEWARE_SETUP', app.call, `${local('withStandards')}(`);
  }
  for (const { call, firstHandler } of routes) {
    writer.argument('ROUTE_STANDARDS', call, firstHandler, local('routeStandards'));
  }
  for (const { call, body, response, wrapper } of sends) {
    writer.wrap('RESPONSE_WRAP', body, `${local(wrapper)}(${response}, `, call);
  }
  return writer.edits();
}

export function setupArguments(app: ExpressApp, target: Target): string {
  return `${app.name}${target.setupTakesEnv ? ', env' : ''}`;
}

function setupNames(app: ExpressApp, { handlesErrors }: Target): Name[] {
  if (!app.statement) return ['withStandards'];
  return handlesErrors ? ['setupMiddleware', 'setupErrorHandler'] : ['setupMiddleware'];
}
