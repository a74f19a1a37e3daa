import { ts } from 'ts-morph';
import { declarationOf } from './bindings.js';
import { moduleOf } from './modules.js';
import type { Source } from './source.js';
import { withoutWrappers, dottedName, methodCall, typeName } from './syntax.js';

export interface Route {
  call: ts.CallExpression;
  /** The argument that route standards go in front of. */
  firstHandler: ts.Expression;
}

export const VERBS = new Set(['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'all']);
const ROUTER_TYPE = /^(Express|Application|\w*Router)$/;
const ROUTER_NAME = /(^|\.)(app|router|\w+Router)$/;

export function findRoutes(source: Source): Route[] {
  return source.calls.flatMap((call) => {
    const { receiver, method = '' } = methodCall(call) ?? {};
    if (!receiver || !VERBS.has(method)) return [];
    let root = receiver;
    let pathGiven = false;
    for (let link = methodCall(root); link; link = methodCall(root)) {
      if (link.method === 'route') pathGiven = true;
      else if (!VERBS.has(link.method) && link.method !== 'use') break;
      root = link.receiver;
    }
    // With one argument, `app.get` reads a setting.
    const firstHandler = call.arguments[pathGiven ? 0 : 1];
    if (firstHandler && (isRouter(root) || takesRequestHandler(call))) {
      return [{ call, firstHandler }];
    }
    const [only] = call.arguments;
    return only && isRouteVariable(root) ? [{ call, firstHandler: only }] : [];
  });
}

function isRouter(node: ts.Expression): boolean {
  if (makesRouter(node)) return true;
  const { type, initializer } = (declarationOf(node) ?? {}) as Partial<ts.VariableDeclaration>;
  if (type) return ROUTER_TYPE.test(typeName(type) ?? '');
  if (initializer && makesRouter(withoutWrappers(initializer))) return true;
  return ROUTER_NAME.test(dottedName(node) ?? '');
}

function makesRouter(node: ts.Expression): boolean {
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return false;
  const callee = node.expression;
  return /Router$/.test(dottedName(callee) ?? '') || moduleOf(callee) === 'express';
}

/** `const route = app.route('/books')` */
function isRouteVariable(node: ts.Expression): boolean {
  const { initializer } = (declarationOf(node) ?? {}) as Partial<ts.VariableDeclaration>;
  const made = initializer && methodCall(withoutWrappers(initializer));
  return made?.method === 'route' && isRouter(made.receiver);
}

/** Distinguishes a route on a router of any name from `client.get('/books', options)`. */
function takesRequestHandler(call: ts.CallExpression): boolean {
  const [path] = call.arguments;
  const last = call.arguments.at(-1);
  if (!path || !ts.isStringLiteralLike(path) || !path.text.startsWith('/')) return false;
  if (!last || !ts.isFunctionLike(last)) return false;
  return /^_?req(uest)?$/.test(last.parameters[0]?.name.getText() ?? '');
}
