import { ts } from 'ts-morph';
import { initializerOf } from './bindings.js';
import type { IsAttached } from './handlers.js';
import { optedOut } from './opt-out.js';
import { chainOf, mayBeResponse, Responses } from './responses.js';
import type { Source } from './source.js';
import { dottedName, isAssignment, methodCall, withoutWrappers, withWrappers } from './syntax.js';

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

export const IGNORED = 'stdgen-ignore';
const BY_HAND = 'the body is serialised and written by hand';
const NOT_ONLY_ARGUMENT = 'the body is not the only argument';
const INDIRECT = 'the method is bound, passed on or computed, so its body cannot be seen';

/** The reasons for which a send also escapes `wrap: runtime`. */
export const MISSED_AT_RUNTIME = [BY_HAND, NOT_ONLY_ARGUMENT];

const SENDING = /^(jsonp?|send)$/;
const ROUTE_DECORATOR = /^(http)?(get|post|put|patch|delete|all)$/i;

/** Each call that may send JSON is either a send to wrap, or is left alone for a reason. */
export function findSends(
  source: Source,
  isAttached: IsAttached,
): { sends: Send[]; leftAlone: LeftAlone[] } {
  const sends: Send[] = [];
  const responses = new Responses(source, isAttached);
  const leftAlone = indirectSends(source, responses).map((node) => ({ node, reason: INDIRECT }));
  const isOptedOut = optedOut(source);
  for (const call of source.calls) {
    const leave = (reason: string): void => void leftAlone.push({ node: call, reason });
    if (isRouteDecorator(call)) leave('a decorator framework sends what this route returns');
    const { receiver, method = '' } = methodCall(call) ?? {};
    // fetch's `res.json()` never has an argument.
    const [body] = call.arguments;
    if (!receiver || !body) continue;
    const isRaw =
      /^(end|write)$/.test(method) || (method === 'send' && /^Buffer\./.test(body.getText()));
    const isByHand = isRaw && isJsonText(body);
    if (!isByHand && (!SENDING.test(method) || (method === 'send' && isNeverJson(body)))) continue;

    const { root } = chainOf(receiver);
    const parameter = responses.parameterOf(root);
    if (!parameter) {
      if (mayBeResponse(receiver, method))
        leave(isByHand ? BY_HAND : 'the receiver may not be an Express response');
    } else if (isOptedOut(call)) leave(IGNORED);
    else if (ts.getDecorators(parameter)?.length) leave('a decorator framework owns the response');
    else if (isByHand) leave(BY_HAND);
    else if (call.arguments.length > 1 || ts.isSpreadElement(body)) leave(NOT_ONLY_ARGUMENT);
    else {
      const wrapper = method === 'send' ? 'envelopeIfJson' : 'envelope';
      sends.push({ call, body, response: (root as ts.Identifier).text, wrapper });
    }
  }
  return { sends, leftAlone };
}

/** `res.json.bind(res)`, `const { send } = res`, `res[method](body)` and the like. */
function indirectSends(source: Source, responses: Responses): ts.Node[] {
  return source.accesses.filter((node) => {
    if (ts.isBindingElement(node)) {
      const owner = node.parent.parent;
      if (!SENDING.test((node.propertyName ?? node.name).getText())) return false;
      if (ts.isParameter(owner)) return responses.isResponse(owner);
      return !!owner.initializer && !!responses.parameterOf(withoutWrappers(owner.initializer));
    }
    const whole = withWrappers(node);
    const { parent } = whole;
    const isCalled = ts.isCallExpression(parent) && parent.expression === whole;
    const key = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
    const isNamed = ts.isPropertyAccessExpression(node) || ts.isStringLiteralLike(key);
    const isIndirect = isNamed
      ? SENDING.test((key as ts.Identifier).text) &&
        !(isCalled && methodCall(parent)) &&
        !(isAssignment(parent) && parent.left === whole)
      : isCalled;
    if (!isIndirect) return false;
    const { root } = chainOf(node.expression);
    const isBound = /^(bind|call|apply)$/.test(methodCall(parent.parent)?.method ?? '');
    return !!responses.parameterOf(root) || (isBound && mayBeResponse(root, key.getText()));
  });
}

/** JSON that the code has serialised, unless it is part of another format, such as an event. */
function isJsonText(body: ts.Expression): boolean {
  const text = (initializerOf(body) ?? withoutWrappers(body)).getText();
  return /^(Buffer\.from\(\s*)?(`\$\{)?JSON\.stringify\(|^["'`]\s*[{[]/.test(text);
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
