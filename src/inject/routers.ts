// Recognizes Express apps and routers, and the calls that attach something to one.
import { METHODS } from 'node:http';
import { ts } from 'ts-morph';
import { factsOf, initializerOf } from './bindings.js';
import { moduleOf } from './modules.js';
import { dottedName, methodCall, typeName, withoutWrappers } from './syntax.js';

export const VERBS = new Set(['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'all']);
/** Express has a method for each of these, but other routers have a `query` or a `merge` too. */
const RARE_VERBS = new Set(METHODS.map((method) => method.toLowerCase()));
const ROUTER_TYPE = /^(Express|Application|\w*Router)$/;
const ROUTER_NAME = /(^|\.)(app|router|\w+Router)$/;

/** A call such as `app.get(path, handler)`, `app[method](…)` or `router.use(…)`. */
export interface Attachment {
  call: ts.CallExpression;
  /** Undefined if it is computed. */
  method: string | undefined;
  /** The app or router at the start of the chain. */
  router: ts.Expression;
  path: ts.Expression | undefined;
  handlers: readonly ts.Expression[];
}

export function attachmentOf(call: ts.CallExpression): Attachment | undefined {
  const link = linkOf(call);
  if (!link || !isAttaching(link.method)) return undefined;
  const { method } = link;
  const { router, route } = startOf(link.receiver);
  if (!isRouter(router) && !showsRouter(call, method)) return undefined;
  const [first, ...rest] = call.arguments;
  if (!first) return undefined;
  const isRare = method !== undefined && method !== 'use' && !VERBS.has(method);
  if (isRare && !route && !isPathLiteral(first)) return undefined;
  const takesPath = method === 'use' ? rest.length > 0 && isPath(first) : !route;
  // With one argument, `app.get` reads a setting.
  if (takesPath && rest.length === 0 && !ts.isSpreadElement(first)) return undefined;
  return takesPath
    ? { call, method, router, path: first, handlers: rest }
    : { call, method, router, path: route?.arguments[0], handlers: call.arguments };
}

function linkOf(node: ts.Node): { receiver: ts.Expression; method?: string } | undefined {
  const isComputed = ts.isCallExpression(node) && ts.isElementAccessExpression(node.expression);
  return (
    methodCall(node) ??
    (isComputed ? { receiver: withoutWrappers(node.expression.expression) } : undefined)
  );
}

function isAttaching(method: string | undefined): boolean {
  return method === undefined || method === 'use' || VERBS.has(method) || RARE_VERBS.has(method);
}

/** Follows a chain back to its router. `route` is its call of `route(path)`, if it has one. */
function startOf(receiver: ts.Expression): { router: ts.Expression; route?: ts.CallExpression } {
  // `const route = app.route('/books')`
  const made = initializerOf(receiver);
  const node = made && methodCall(made)?.method === 'route' ? made : receiver;
  const link = linkOf(node);
  if (link?.method === 'route') {
    return { router: startOf(link.receiver).router, route: node as ts.CallExpression };
  }
  return link && isAttaching(link.method) ? startOf(link.receiver) : { router: receiver };
}

export function isRouter(node: ts.Expression): boolean {
  const { type, values } = factsOf(node);
  if ([node, ...values].some(makesRouter)) return true;
  return type ? ROUTER_TYPE.test(typeName(type) ?? '') : ROUTER_NAME.test(dottedName(node) ?? '');
}

function makesRouter(node: ts.Expression): boolean {
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return false;
  const callee = node.expression;
  return /Router$/.test(dottedName(callee) ?? '') || moduleOf(callee) === 'express';
}

/** Whether the arguments show a router of any name, unlike `client.get('/books', options)`. */
function showsRouter(call: ts.CallExpression, method = ''): boolean {
  const [path] = call.arguments;
  const last = call.arguments.at(-1);
  const hasPath = !!path && isPathLiteral(path);
  if (last && method === 'use') return hasPath || makesRouter(initializerOf(last) ?? last);
  if (!hasPath || !VERBS.has(method) || !last || !ts.isFunctionLike(last)) return false;
  return /^_?req(uest)?$/.test(last.parameters[0]?.name.getText() ?? '');
}

function isPathLiteral(node: ts.Node): boolean {
  return ts.isStringLiteralLike(node) && node.text.startsWith('/');
}

/** The first argument of `use` is a path or else a handler. */
function isPath(node: ts.Expression): boolean {
  const value = initializerOf(node) ?? withoutWrappers(node);
  if (ts.isArrayLiteralExpression(value)) return value.elements.some(isPath);
  return (
    ts.isLiteralExpression(value) ||
    ts.isTemplateExpression(value) ||
    ts.isBinaryExpression(value) ||
    /(path|prefix|base|url|root)$/i.test(dottedName(node) ?? '')
  );
}
