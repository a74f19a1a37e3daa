import { ts } from 'ts-morph';
import { initializerOf } from './bindings.js';
import { functionOf, passesOn } from './handlers.js';
import { isFromPackage } from './modules.js';
import { attachmentOf, isRouter, VERBS, type Attachment } from './routers.js';
import type { LeftAlone } from './sends.js';
import type { Source } from './source.js';
import { dottedName, methodCall } from './syntax.js';

export interface Route {
  call: ts.CallExpression;
  /** The argument that route standards go in front of. */
  firstHandler: ts.Expression;
}

const MOUNTED = 'what use() mounts gets no route standards, unless it is a router';
const UNKNOWN = 'this may add a route, but its router or its handlers cannot be told';

/** Each route either takes the route standards, or is left alone for a reason. */
export function findRoutes(source: Source): { routes: Route[]; leftAlone: LeftAlone[] } {
  const routes: Route[] = [];
  const leftAlone: LeftAlone[] = [];
  for (const node of source.accesses.filter(isPassedOn)) leftAlone.push({ node, reason: UNKNOWN });
  for (const each of source.calls) {
    const attachment = attachmentOf(each);
    if (!attachment) {
      if (mayAddRoute(each)) leftAlone.push({ node: each, reason: UNKNOWN });
      continue;
    }
    const { call, method, handlers } = attachment;
    const [firstHandler] = handlers;
    if (method === 'use') {
      if (mayRespond(attachment)) leftAlone.push({ node: call, reason: MOUNTED });
    } else if (firstHandler && isRoute(attachment)) routes.push({ call, firstHandler });
    else leftAlone.push({ node: call, reason: UNKNOWN });
  }
  return { routes, leftAlone };
}

/** `app.get.bind(app)` and the like. */
function isPassedOn(node: Source['accesses'][number]): boolean {
  if (!ts.isPropertyAccessExpression(node) || !VERBS.has(node.name.text)) return false;
  const isCalled = ts.isCallExpression(node.parent) && node.parent.expression === node;
  return !isCalled && isRouter(node.expression);
}

/** `unknown.get('/books', handler)`, unless it is a call of a package or passes plain data. */
function mayAddRoute(call: ts.CallExpression): boolean {
  const { receiver, method = '' } = methodCall(call) ?? {};
  const [path, ...rest] = call.arguments;
  const last = rest.at(-1);
  if (!receiver || !path || !last || !VERBS.has(method) || isFromPackage(receiver)) return false;
  const value = initializerOf(last) ?? last;
  const isData = ts.isObjectLiteralExpression(value) || ts.isLiteralExpression(value);
  return !isData && /^["'`]\//.test((initializerOf(path) ?? path).getText());
}

/** A computed method could also be `set` or `on`, which take no handlers. */
function isRoute({ call, method, path }: Attachment): boolean {
  if (path && ts.isSpreadElement(path)) return false;
  if (method !== undefined) return true;
  const hasPath = path && ts.isStringLiteralLike(path) && /^[/*]/.test(path.text);
  const key = (call.expression as ts.ElementAccessExpression).argumentExpression;
  return hasPath || /method|verb/i.test(key.getText());
}

/** Whether `use` mounts something that may end the request, rather than middleware or a router. */
function mayRespond({ path, handlers }: Attachment): boolean {
  const last = handlers.at(-1) as ts.Expression;
  const handler = functionOf(last);
  if (handler) return handler.parameters.length < 4 && !passesOn(handler);
  const name = dottedName(ts.isCallExpression(last) ? last.expression : last) ?? '';
  return path !== undefined && !isRouter(last) && !/rout(er|es)$/i.test(name);
}
