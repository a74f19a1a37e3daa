import { ts } from 'ts-morph';
import type { Findings } from './findings.js';
import { dottedName, isAssignment, methodCall } from './syntax.js';

/** A file whose handlers or routes have regions. */
export interface Modified {
  file: string;
  functions: string[];
  injections: ('response_wrap' | 'route_standards')[];
}

export interface Skipped {
  file: string;
  line: number;
  reason: string;
}

export function modifiedIn({ source, injected, sites }: Findings): Modified[] {
  const has = (name: string): boolean => injected.regions.some((region) => region.name === name);
  const injections: Modified['injections'] = [];
  if (has('RESPONSE_WRAP')) injections.push('response_wrap');
  if (has('ROUTE_STANDARDS')) injections.push('route_standards');
  if (injections.length === 0) return [];
  const calls = [...sites.sends, ...sites.routes].map(({ call }) => call);
  const names = calls.sort((a, b) => a.pos - b.pos).flatMap((call) => ownerOf(call) ?? []);
  return [{ file: source.file, functions: [...new Set(names)], injections }];
}

export function skippedIn({ source, sites }: Findings): Skipped[] {
  return sites.leftAlone.map(({ node, reason }) => ({
    file: source.file,
    line: source.line(source.start(node)),
    reason,
  }));
}

/** The name of the nearest named function around `node`, or the route of an inline handler. */
function ownerOf(node: ts.Node): string | undefined {
  let inFunction = false;
  for (let owner = node.parent; !ts.isSourceFile(owner); owner = owner.parent) {
    inFunction ||= ts.isFunctionLike(owner);
    if (!inFunction) continue;
    const { name } = owner as { name?: ts.Node };
    if (name && ts.isMemberName(name)) return name.text;
    if (isAssignment(owner)) return dottedName(owner.left)?.split('.').at(-1);
    const method = methodCall(owner)?.method;
    const path = method && (owner as ts.CallExpression).arguments[0];
    if (path && ts.isStringLiteralLike(path) && /^[/*]/.test(path.text)) {
      return `${method.toUpperCase()} ${path.text}`;
    }
  }
  return undefined;
}
