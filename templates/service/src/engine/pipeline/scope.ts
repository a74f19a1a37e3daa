import { posix } from 'node:path';
import type { Application, Express, Request } from 'express';
import type { Middleware } from '../runtime/chain.js';
import type { Interceptor, Step } from '../runtime/platform.js';
import { contextOf } from '../runtime/request-context.js';

/** Where a standard applies: operations by id, and other requests by path with `*` wildcards. */
export interface Scope {
  operations: { only: readonly string[] } | { except: readonly string[] };
  paths: { include: readonly string[]; exclude: readonly string[] };
}

export function coversOperation({ operations }: Scope): (id: string) => boolean {
  const only = 'only' in operations;
  const ids = new Set(only ? operations.only : operations.except);
  return (id) => ids.has(id) === only;
}

export function coversRequest(scope?: Scope): (req: Request) => boolean {
  if (!scope) return () => true;
  const hasOperation = coversOperation(scope);
  const hasPath = coversPath(scope.paths);
  return (req) => {
    const { operation } = contextOf(req);
    return operation ? hasOperation(operation.id) : hasPath(pathOf(req));
  };
}

/**
 * Routers and file servers interpret a path differently. It is therefore included if any
 * interpretation matches, and excluded only if all of them do.
 */
export function coversPath({ include, exclude }: Scope['paths']): (path: string) => boolean {
  if (include.includes('*') && exclude.length === 0) return () => true;
  const included = include.map((pattern) => pattern.toLowerCase());
  return (sent) => {
    const variants = variantsOf(sent);
    return (
      variants.some((path) => included.some((pattern) => matches(pattern, path.toLowerCase()))) &&
      !variants.every((path) => exclude.some((pattern) => matches(pattern, path)))
    );
  };
}

export function scoped(scope: Scope | undefined, middleware: Middleware): Middleware {
  if (!scope) return middleware;
  const covers = coversRequest(scope);
  return (req, res, next) => (covers(req) ? middleware(req, res, next) : next());
}

/** Like `coversRequest`, for a request that `app` has yet to route. */
export function coversArrival(app: Application, { paths }: Scope): (req: Request) => boolean {
  const hasPath = coversPath(paths);
  return (req) => {
    try {
      return hasPath(Reflect.get((app as Express).request, 'path', req));
    } catch {
      // Express has its own response for a URL that it cannot parse.
      return false;
    }
  };
}

/** Skips `interceptor` for steps outside `scope`. A step that belongs to no request is inside. */
export function scopedSteps(scope: Scope, interceptor: Interceptor): Interceptor {
  const hasOperation = coversOperation(scope);
  const hasPath = coversPath(scope.paths);
  const covers = ({ operationId, path }: Step): boolean =>
    operationId === undefined ? path === undefined || hasPath(path) : hasOperation(operationId);
  return (step, proceed) => (covers(step) ? interceptor(step, proceed) : proceed());
}

/** The path as it was sent, also inside a mounted router. */
export function pathOf(req: Request): string {
  return req.baseUrl + req.path;
}

function variantsOf(path: string): string[] {
  const decoded = path.replace(/%([0-7][0-9a-f])/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return [path, posix.normalize(decoded.replaceAll('\\', '/'))];
}

/** A trailing slash on either side makes no difference. */
function matches(pattern: string, path: string): boolean {
  const other = path.endsWith('/') ? path.slice(0, -1) : `${path}/`;
  return matchesExactly(pattern, path) || matchesExactly(pattern, other);
}

/** One linear scan, since a long path could make a regular expression backtrack. */
function matchesExactly(pattern: string, path: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return pattern === path;
  if (!path.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    position = path.indexOf(part, position);
    if (position < 0) return false;
    position += part.length;
  }
  return path.length - last.length >= position && path.endsWith(last);
}
