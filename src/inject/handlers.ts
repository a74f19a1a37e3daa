import { ts } from 'ts-morph';
import type { Files } from '../files.js';
import { declarationOf, initializerOf } from './bindings.js';
import { ImportGraph } from './import-graph.js';
import { importOf } from './modules.js';
import { attachmentOf } from './routers.js';
import type { Source } from './source.js';
import { readRouteFiles } from './survey.js';
import {
  dottedName,
  isAssignment,
  methodCall,
  typeName,
  withoutWrappers,
  withWrappers,
} from './syntax.js';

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

/** Whether some file attaches the function `name` of `file`, or its `default` export. */
export type IsAttached = (file: string, name: string) => boolean;

/** Returns a test for the functions that are attached to a router, or typed as handlers. */
export function handlersIn(
  source: Source,
  isAttached: IsAttached,
): (handler: ts.SignatureDeclaration) => boolean {
  let own: Set<ts.Node | undefined> | undefined;
  return (handler) => {
    own ??= new Set(attachedIn(source).map(functionOf));
    const { type } = withWrappers(handler).parent as Partial<ts.VariableDeclaration>;
    if (own.has(handler) || HANDLER_TYPE.test(typeName(type) ?? '')) return true;
    const name = nameOf(handler);
    return name !== undefined && isAttached(source.file, name);
  };
}

/** Finds handlers across files by their names. It parses them only when it is first asked. */
export function attachedAcross(scripts: Files): IsAttached {
  let keys: Set<string> | undefined;
  const read = (): string[] => {
    const graph = new ImportGraph(scripts);
    return readRouteFiles(scripts, (source) =>
      attachedIn(source).flatMap((node) => {
        if (ts.isPropertyAccessExpression(node)) return node.name.text;
        const { specifier, name = 'default' } = importOf(node) ?? {};
        const files = specifier ? graph.resolve(source.file, specifier) : [];
        return name === 'default' ? files : name;
      }),
    );
  };
  return (file, name) => (keys ??= new Set(read())).has(name === 'default' ? file : name);
}

/** The handlers of the file's routes, also those in a list or in a wrapper such as `catchAsync`. */
function attachedIn(source: Source): ts.Expression[] {
  const attached = new Set<ts.Expression>();
  const add = (node: ts.Expression): void => {
    const value = withoutWrappers(ts.isSpreadElement(node) ? node.expression : node);
    if (attached.has(value)) return;
    attached.add(value);
    const made = initializerOf(value) ?? value;
    const { receiver, method } = methodCall(made) ?? {};
    if (ts.isArrayLiteralExpression(made)) made.elements.forEach(add);
    else if (receiver && method === 'bind') add(receiver);
    else if (ts.isCallExpression(made) && !receiver) made.arguments.forEach(add);
  };
  for (const call of source.calls) attachmentOf(call)?.handlers.forEach(add);
  return [...attached];
}

/** What a function is declared or exported as, inside a wrapper or not. */
function nameOf(handler: ts.SignatureDeclaration): string | undefined {
  let node = withWrappers(handler);
  while (ts.isCallExpression(node.parent) && !methodCall(node.parent))
    node = withWrappers(node.parent);
  const { parent } = node;
  if (ts.isExportAssignment(parent) || /^export default/.test(handler.getText())) return 'default';
  const target = isAssignment(parent) ? dottedName(parent.left) : undefined;
  if (target) return target === 'module.exports' ? 'default' : target.split('.').at(-1);
  return ((ts.isExpression(handler) ? parent : handler) as ts.NamedDeclaration).name?.getText();
}
