// Decides by syntax whether an expression is an Express response.
import { ts } from 'ts-morph';
import { declarationOf, initializerOf } from './bindings.js';
import { handlersIn, isInResponsePosition } from './handlers.js';
import { moduleOfDeclaration } from './modules.js';
import type { Source } from './source.js';
import { dottedName, methodCall, typeName, withoutWrappers, withWrappers } from './syntax.js';

/** Methods of a response that return it. */
const CHAINING = new Set([
  ...['append', 'attachment', 'clearCookie', 'contentType', 'cookie', 'header', 'links'],
  ...['location', 'sendStatus', 'set', 'setHeader', 'status', 'type', 'vary'],
]);
const RESPONSE_NAME = /^_?(res|resp|response)$/;
/** Also `httpRes` and `getResponse`. */
const LIKE_RESPONSE = /(^|[._])res(p|ponse)?$|[a-z]Res(p|ponse)?$/;
const REQUEST_NAME = /^(_?(req|request)|_)$/;
const SOCKET_NAME = /^(ws|conn|connection|client|peer|worker|child)$|sock/i;
const OTHER_FRAMEWORK = /^(Next|Vercel|Fastify)\w*(Response|Reply)$/;

/** The start of a chain such as `res.status(201).set(…)`. */
export function chainOf(receiver: ts.Expression): { root: ts.Expression; setsStatus: boolean } {
  let root = withoutWrappers(receiver);
  let setsStatus = false;
  for (let link = methodCall(root); link && CHAINING.has(link.method); link = methodCall(root)) {
    setsStatus ||= link.method === 'status';
    root = link.receiver;
  }
  return { root, setsStatus };
}

export class Responses {
  readonly #isHandler: (handler: ts.SignatureDeclaration) => boolean;
  /** The variables on which the file makes a call that hardly anything but a response has. */
  readonly #usedAsOne = new Set<ts.Node | undefined>();

  constructor(private readonly source: Source) {
    this.#isHandler = handlersIn(source);
    for (const call of source.calls) {
      const { receiver, method = '' } = methodCall(call) ?? {};
      const [first] = call.arguments;
      if (!receiver || !first) continue;
      const { root, setsStatus } = chainOf(receiver);
      // With a name, `json` could be a column of a table.
      const sendsJson = /^jsonp?$/.test(method) && !ts.isStringLiteralLike(first);
      if (sendsJson || method === 'sendStatus' || (setsStatus && /^(jsonp?|send)$/.test(method)))
        this.#usedAsOne.add(declarationOf(root));
    }
  }

  /** The response parameter that `node` refers to, directly or through one alias. */
  parameterOf(node: ts.Expression, followAlias = true): ts.ParameterDeclaration | undefined {
    const declaration = declarationOf(node);
    if (!declaration) return undefined;
    if (ts.isParameter(declaration)) return this.isResponse(declaration) ? declaration : undefined;
    if (ts.isBindingElement(declaration)) {
      const owner = ts.walkUpBindingElementsAndPatterns(declaration);
      const { name, propertyName = name } = declaration;
      return ts.isParameter(owner) && RESPONSE_NAME.test(propertyName.getText())
        ? owner
        : undefined;
    }
    const value = followAlias ? initializerOf(node) : undefined;
    return value && this.parameterOf(chainOf(value).root, false);
  }

  isResponse(parameter: ts.ParameterDeclaration): boolean {
    const name = parameter.name.getText();
    const type = typeName(parameter.type) ?? '';
    if (OTHER_FRAMEWORK.test(type)) return false;
    if (name === 'reply' && /fastify/i.test(this.source.text)) return false;
    const handler = parameter.parent;
    const isInPosition = isInResponsePosition(parameter);
    if (isInPosition && this.#isHandler(handler)) return true;
    if (SOCKET_NAME.test(name) || name === 'reply') return false;
    if (RESPONSE_NAME.test(name) || type === 'Response') return true;
    const before = handler.parameters[handler.parameters.indexOf(parameter) - 1];
    if (REQUEST_NAME.test(before?.name.getText() ?? '')) return true;
    // Another file may attach it. A callback of some method is attached nowhere.
    const isCallback = methodCall(withWrappers(handler).parent) !== undefined;
    return isInPosition && !isCallback && this.#usedAsOne.has(parameter);
  }
}

/** For a receiver that is not known to be a response: whether it could be one all the same. */
export function mayBeResponse(receiver: ts.Expression, method: string): boolean {
  const { root, setsStatus } = chainOf(receiver);
  const declaration = declarationOf(root);
  const { propertyName, type } = (declaration ?? {}) as Partial<
    ts.BindingElement & ts.ParameterDeclaration
  >;
  const names = [root, initializerOf(root), propertyName as ts.Expression | undefined].map(
    (node) => node && dottedName(ts.isCallExpression(node) ? node.expression : node),
  );
  if (isGlobalOrImported(root) && !RESPONSE_NAME.test(names[0]?.split('.').at(-1) ?? ''))
    return setsStatus;
  if (setsStatus || names.some((name) => LIKE_RESPONSE.test(name ?? ''))) return true;
  if (method !== 'send') return method.startsWith('json');
  return !!declaration && ts.isParameter(declaration) && !type && !SOCKET_NAME.test(root.getText());
}

/** Such as `express` in `express.json()`, or `format` after `const { format } = winston`. */
function isGlobalOrImported(expression: ts.Expression, followAlias = true): boolean {
  let base = withoutWrappers(expression);
  while (ts.isCallExpression(base) || ts.isPropertyAccessExpression(base)) {
    base = withoutWrappers(base.expression);
  }
  if (!ts.isIdentifier(base)) return false;
  const declaration = declarationOf(base);
  if (!declaration || moduleOfDeclaration(declaration)) return true;
  const owner = ts.isBindingElement(declaration)
    ? ts.walkUpBindingElementsAndPatterns(declaration)
    : declaration;
  const value = followAlias && ts.isVariableDeclaration(owner) ? owner.initializer : undefined;
  return value !== undefined && !ts.isCallExpression(value) && isGlobalOrImported(value, false);
}
