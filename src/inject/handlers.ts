import { ts } from 'ts-morph';
import { declarationOf, initializerOf } from './bindings.js';
import { attachmentOf } from './routers.js';
import type { Source } from './source.js';
import { dottedName, methodCall, typeName, withoutWrappers, withWrappers } from './syntax.js';

const HANDLER_TYPE = /^(Error)?RequestHandler$|^Handler$/;
const RESPONDS = /\.(jsonp?|send|sendFile|end|render|download)\((?!\))|\.pipe\(/;
const REJECTS = /\.status\([45]\d\d\)\s*\.\w+\(/g;

/** The function that an expression is, or names in this file. */
export function functionOf(node: ts.Expression): ts.SignatureDeclaration | undefined {
  const value = withoutWrappers(node);
  return [value, declarationOf(value), initializerOf(value)].find(ts.isFunctionLike);
}

/** Whether the handler is middleware: it calls `next()`, and responds with nothing but errors. */
export function passesOn(handler: ts.SignatureDeclaration): boolean {
  const next = handler.parameters[2];
  const callsNext = (node: ts.Node): boolean =>
    (ts.isCallExpression(node) && !node.arguments[0] && declarationOf(node.expression) === next) ||
    !!ts.forEachChild(node, callsNext);
  const responds = RESPONDS.test(handler.getText().replace(REJECTS, ''));
  return next !== undefined && !responds && callsNext(handler);
}

/** The response is the second parameter of a handler, and the third of an error handler. */
export function isInResponsePosition(parameter: ts.ParameterDeclaration): boolean {
  const parameters = parameter.parent.parameters.filter(({ name }) => name.getText() !== 'this');
  return parameters.indexOf(parameter) === (parameters.length === 4 ? 2 : 1);
}

/** Returns a test for the functions that the file attaches to a router, or types as handlers. */
export function handlersIn(source: Source): (handler: ts.SignatureDeclaration) => boolean {
  const attached = new Set<ts.Node | string | undefined>();
  const add = (node: ts.Expression): void => {
    const value = withoutWrappers(ts.isSpreadElement(node) ? node.expression : node);
    if (attached.has(value)) return;
    attached.add(value).add(functionOf(value)).add(dottedName(value)?.split('.').at(-1));
    // A list of handlers, or a wrapper such as `asyncHandler(handler)`.
    const made = initializerOf(value) ?? value;
    if (ts.isArrayLiteralExpression(made)) made.elements.forEach(add);
    else if (ts.isCallExpression(made) && !methodCall(made)) made.arguments.forEach(add);
  };
  for (const call of source.calls) attachmentOf(call)?.handlers.forEach(add);

  return (handler) => {
    const { parent } = withWrappers(handler);
    const { name, type } = (ts.isMethodDeclaration(handler) ? handler : parent) as Partial<
      Pick<ts.PropertyDeclaration, 'name' | 'type'>
    >;
    const isMember = name !== undefined && !ts.isVariableDeclaration(parent);
    return (
      attached.has(handler) ||
      (isMember && attached.has(name.getText())) ||
      HANDLER_TYPE.test(typeName(type) ?? '')
    );
  };
}
