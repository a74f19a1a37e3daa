// Decides by syntax whether an expression is an Express response.
import { ts } from 'ts-morph';
import { declarationOf, factsOf, initializerOf } from './bindings.js';
import { handlersIn, isInResponsePosition, type IsAttached } from './handlers.js';
import { importOf, isFromPackage } from './modules.js';
import type { Source } from './source.js';
import { dottedName, methodCall, typeName, withoutWrappers } from './syntax.js';

/** Methods of a response that return it. */
const CHAINING = new Set([
  ...['append', 'attachment', 'clearCookie', 'contentType', 'cookie', 'header', 'links'],
  ...['location', 'sendStatus', 'set', 'setHeader', 'status', 'type', 'vary', 'writeHead'],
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

  constructor(
    private readonly source: Source,
    isAttached: IsAttached,
  ) {
    this.#isHandler = handlersIn(source, isAttached);
    for (const call of source.calls) {
      const { receiver, method = '' } = methodCall(call) ?? {};
      if (!receiver) continue;
      const { root, setsStatus } = chainOf(receiver);
      if (method === 'sendStatus' || (setsStatus && /^(jsonp?|send)$/.test(method)))
        this.#usedAsOne.add(declarationOf(root));
    }
  }

  /** The response parameter that `node` refers to, directly or through aliases. */
  parameterOf(node: ts.Expression, aliases = 3): ts.ParameterDeclaration | undefined {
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
    const value = aliases > 0 ? initializerOf(node) : undefined;
    return value && this.parameterOf(chainOf(value).root, aliases - 1);
  }

  isResponse(parameter: ts.ParameterDeclaration): boolean {
    const name = parameter.name.getText();
    const type = typeName(parameter.type) ?? '';
    if (OTHER_FRAMEWORK.test(type)) return false;
    if (name === 'reply' && /fastify/i.test(this.source.text)) return false;
    const handler = parameter.parent;
    const before = handler.parameters[handler.parameters.indexOf(parameter) - 1];
    const isNamedSo = RESPONSE_NAME.test(name) || type === 'Response';
    const followsRequest = REQUEST_NAME.test(before?.name.getText() ?? '');
    if ((isNamedSo || followsRequest) && !SOCKET_NAME.test(name) && name !== 'reply') return true;
    return (
      isInResponsePosition(parameter) &&
      ((this.#usedAsOne.has(parameter) && name !== 'reply') || this.#isHandler(handler))
    );
  }
}

/** For a receiver that is not known to be a response: whether it could be one all the same. */
export function mayBeResponse(receiver: ts.Expression, method: string): boolean {
  const { root, setsStatus } = chainOf(receiver);
  const { type, values } = factsOf(root);
  const { propertyName } = (declarationOf(root) ?? {}) as Partial<ts.BindingElement>;
  const names = [root, ...values, propertyName as ts.Expression | undefined].map(
    (node) => (node && dottedName(ts.isCallExpression(node) ? node.expression : node)) ?? '',
  );
  if (setsStatus || names.some((name) => LIKE_RESPONSE.test(name))) return true;
  if (isFromPackage(root) || importOf(root)) return false;
  if (method.startsWith('json')) return true;
  // Sockets, mailers and clients have these methods too.
  const isMade = (node: ts.Node): boolean =>
    ts.isNewExpression(node) || ts.isCallExpression(node) || ts.isAwaitExpression(node);
  const isOther =
    ts.isPropertyAccessExpression(root) ||
    SOCKET_NAME.test(names[0] ?? '') ||
    (typeName(type) !== undefined && !/Res/.test(typeName(type) ?? '')) ||
    [root, ...values].some(isMade);
  return method === 'send' && !isOther;
}
