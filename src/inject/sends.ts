import { ts } from 'ts-morph';
import { declarationOf } from './bindings.js';
import { optedOut } from './opt-out.js';
import type { Source } from './source.js';
import { withoutWrappers, dottedName, methodCall, typeName } from './syntax.js';

/** A call that sends, or may send, a JSON body. */
export interface Send {
  call: ts.CallExpression;
  body: ts.Expression;
  /** The name of the response variable. */
  response: string;
  wrapper: 'envelope' | 'envelopeIfJson';
}

export interface LeftAlone {
  node: ts.Node;
  reason: string;
}

const SENDING = new Set(['json', 'jsonp', 'send', 'end']);
/** Methods of a response that return it. */
const CHAINING = new Set([
  ...['append', 'attachment', 'clearCookie', 'contentType', 'cookie', 'header', 'links'],
  ...['location', 'sendStatus', 'set', 'setHeader', 'status', 'type', 'vary'],
]);
const RESPONSE_NAME = /^_?(res|resp|response)$/;
const REQUEST_NAME = /^(_?(req|request)|_)$/;
const SOCKET_NAME = /^(ws|conn|connection|client|peer|worker|child)$|sock/i;
const ROUTE_DECORATOR = /^(http)?(get|post|put|patch|delete|all)$/i;

export function findSends(source: Source): { sends: Send[]; leftAlone: LeftAlone[] } {
  const sends: Send[] = [];
  const leftAlone: LeftAlone[] = [];
  const isOptedOut = optedOut(source);
  for (const call of source.calls) {
    if (isRouteDecorator(call)) {
      leftAlone.push({ node: call, reason: 'a decorator framework sends what this route returns' });
    }
    const { receiver, method = '' } = methodCall(call) ?? {};
    // fetch's `res.json()` never has an argument.
    const [body] = call.arguments;
    if (!receiver || !body || !SENDING.has(method)) continue;
    if (method === 'end' ? !isStringified(body) : method === 'send' && isNeverJson(body)) continue;

    const { root, setsStatus } = chainOf(receiver);
    const parameter = responseParameter(root);
    const leave = (reason: string): void => void leftAlone.push({ node: call, reason });
    if (!parameter) {
      const lastName = dottedName(root)?.split('.').at(-1) ?? '';
      if (setsStatus || RESPONSE_NAME.test(lastName)) {
        leave('the receiver may not be an Express response');
      }
    } else if (isOptedOut(call)) leave('stdgen-ignore');
    else if (ts.getDecorators(parameter)?.length) leave('a decorator framework owns the response');
    else if (method === 'end') leave('the body is serialised and written by hand');
    else if (call.arguments.length > 1 || ts.isSpreadElement(body)) {
      leave('the body is not the only argument');
    } else {
      const wrapper = method === 'send' ? 'envelopeIfJson' : 'envelope';
      sends.push({ call, body, response: (root as ts.Identifier).text, wrapper });
    }
  }
  return { sends, leftAlone };
}

function chainOf(receiver: ts.Expression): { root: ts.Expression; setsStatus: boolean } {
  let root = receiver;
  let setsStatus = false;
  for (let link = methodCall(root); link && CHAINING.has(link.method); link = methodCall(root)) {
    setsStatus ||= link.method === 'status';
    root = link.receiver;
  }
  return { root, setsStatus };
}

/** The response parameter that `node` refers to, directly or through one alias. */
function responseParameter(
  node: ts.Expression,
  followAlias = true,
): ts.ParameterDeclaration | undefined {
  const declaration = declarationOf(node);
  if (!declaration) return undefined;
  const name = (node as ts.Identifier).text;
  if (ts.isVariableDeclaration(declaration)) {
    const { initializer } = declaration;
    if (!followAlias || !initializer) return undefined;
    return responseParameter(chainOf(withoutWrappers(initializer)).root, false);
  }
  if (ts.isBindingElement(declaration)) {
    const owner = ts.walkUpBindingElementsAndPatterns(declaration);
    return ts.isParameter(owner) && RESPONSE_NAME.test(name) ? owner : undefined;
  }
  if (!ts.isParameter(declaration) || SOCKET_NAME.test(name)) return undefined;
  const type = typeName(declaration.type) ?? '';
  if (/^(Next|Vercel|Fastify)\w*(Response|Reply)$/.test(type) || name === 'reply') return undefined;
  if (RESPONSE_NAME.test(name) || type === 'Response') return declaration;
  const { parameters } = declaration.parent;
  const before = parameters[parameters.indexOf(declaration) - 1]?.name;
  const followsRequest = before && ts.isIdentifier(before) && REQUEST_NAME.test(before.text);
  return followsRequest ? declaration : undefined;
}

function isStringified(body: ts.Expression): boolean {
  const node = withoutWrappers(body);
  return ts.isCallExpression(node) && dottedName(node.expression) === 'JSON.stringify';
}

/** Whether the syntax alone shows that the body is plain text or bytes. */
function isNeverJson(body: ts.Expression): boolean {
  let node = withoutWrappers(body);
  while (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    if (isNeverJson(node.right)) return true;
    node = withoutWrappers(node.left);
  }
  if (ts.isConditionalExpression(node)) {
    return isNeverJson(node.whenTrue) && isNeverJson(node.whenFalse);
  }
  if (ts.isCallExpression(node)) {
    return /^(String|Buffer\.(from|concat|alloc))$/.test(dottedName(node.expression) ?? '');
  }
  const start = ts.isTemplateExpression(node) ? node.head : node;
  const isText = ts.isStringLiteralLike(start) || ts.isTemplateHead(start);
  return isText && !/^\s*[{[]/.test(start.text);
}

function isRouteDecorator(call: ts.CallExpression): boolean {
  return ts.isDecorator(call.parent) && ROUTE_DECORATOR.test(dottedName(call.expression) ?? '');
}
