import { ts } from 'ts-morph';
import { functionOf, passesOn } from './handlers.js';
import { attachmentOf, isRouter, type Attachment } from './routers.js';
import type { LeftAlone } from './sends.js';
import type { Source } from './source.js';
import { dottedName } from './syntax.js';

export interface Route {
  call: ts.CallExpression;
  /** The argument that route standards go in front of. */
  firstHandler: ts.Expression;
}

const MOUNTED = 'what use() mounts gets no route standards, unless it is a router';
const UNKNOWN = 'the call may add a route, but its handlers cannot be told from its path';

/** Each route either takes the route standards, or is left alone for a reason. */
export function findRoutes(source: Source): { routes: Route[]; leftAlone: LeftAlone[] } {
  const routes: Route[] = [];
  const leftAlone: LeftAlone[] = [];
  for (const attachment of source.calls.flatMap((call) => attachmentOf(call) ?? [])) {
    const { call, method, handlers } = attachment;
    const [firstHandler] = handlers;
    if (method === 'use') {
      if (mayRespond(attachment)) leftAlone.push({ node: call, reason: MOUNTED });
    } else if (firstHandler && isRoute(attachment)) routes.push({ call, firstHandler });
    else leftAlone.push({ node: call, reason: UNKNOWN });
  }
  return { routes, leftAlone };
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
