import { ts } from 'ts-morph';
import { moduleOf } from './modules.js';
import { canonicalName } from './names.js';
import { optedOut } from './opt-out.js';
import { attachmentOf } from './routers.js';
import type { Source } from './source.js';
import { dottedName, withWrappers, isAssignment, isInList, methodCall } from './syntax.js';

export interface ExpressApp {
  /** The call of `express()`. */
  call: ts.CallExpression | ts.NewExpression;
  /** What it is assigned to, such as `app` or `this.app`. */
  name: string | undefined;
  /** The statement that setup can follow. Where there is none, setup wraps the call. */
  statement: ts.Statement | undefined;
}

/** The apps that a file creates, except those that it mounts in another. */
export function findApps(source: Source): ExpressApp[] {
  const isOptedOut = optedOut(source);
  const apps = [...source.calls, ...source.constructions]
    .filter((call) => moduleOf(call.expression) === 'express')
    .filter((call) => !isOptedOut(call))
    .map(describe);
  if (apps.length < 2) return apps;
  const uses = source.calls.filter((call) => methodCall(call)?.method === 'use');
  const mounted = new Set(uses.flatMap((call) => call.arguments.map(dottedName)));
  const outermost = apps.filter(({ name }) => name === undefined || !mounted.has(name));
  const namedApp = outermost.filter(({ name }) => name === 'app');
  return namedApp.length === 1 ? namedApp : outermost;
}

function describe(call: ExpressApp['call']): ExpressApp {
  let node = withWrappers(call);
  const { parent } = node;
  if (
    ts.isCallExpression(parent) &&
    canonicalName(parent.expression.getText()) === 'withStandards'
  ) {
    return { call, name: undefined, statement: undefined };
  }
  let name: string | undefined;
  while (isAssignment(node.parent)) {
    name = dottedName(node.parent.left) ?? name;
    node = withWrappers(node.parent);
  }
  let statement: ts.Node = node.parent;
  if (ts.isVariableDeclaration(statement) && ts.isIdentifier(statement.name)) {
    name = statement.name.text;
    const list = statement.parent as ts.VariableDeclarationList;
    // A later declaration of the same statement could attach routes ahead of setup.
    const later = list.declarations.slice(list.declarations.indexOf(statement) + 1);
    if (!later.some((other) => other.getText().includes(name as string))) statement = list.parent;
  }
  const canFollow =
    name !== undefined &&
    (ts.isVariableStatement(statement) || ts.isExpressionStatement(statement)) &&
    isInList(statement);
  return { call, name, statement: canFollow ? (statement as ts.Statement) : undefined };
}

/** The `return app` of the block in which the app is created. */
export function returnOf({ name, statement }: ExpressApp): ts.Statement | undefined {
  const { statements } = statement?.parent as ts.Block;
  return statements.find(
    (other) =>
      ts.isReturnStatement(other) && other.expression && dottedName(other.expression) === name,
  );
}

/** Calls before `position` that attach something to the app, or hand it to code that could. */
export function attachedBefore(source: Source, app: ExpressApp, position: number): ts.Node[] {
  return source.calls.filter((call) => {
    if (call.pos < app.call.end || source.start(call) >= position) return false;
    const { receiver, method } = methodCall(call) ?? {};
    if (receiver && dottedName(receiver) === app.name && method === 'route') return true;
    const { router } = attachmentOf(call) ?? {};
    if (router && dottedName(router) === app.name) return true;
    const callee = dottedName(call.expression) ?? '';
    if (callee.endsWith('createServer') || canonicalName(callee)) return false;
    return call.arguments.some((argument) => dottedName(argument) === app.name);
  });
}
