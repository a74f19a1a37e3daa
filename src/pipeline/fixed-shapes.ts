// Points out the hand-written routes whose readers would not understand an envelope.
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { listed } from '../diagnostics/listed.js';
import { SourceText } from '../diagnostics/source-text.js';
import type { Files } from '../files.js';
import type { KnownRoute } from '../inject/route-table.js';
import { IGNORED } from '../inject/sends.js';
import type { Service } from '../model/service.js';
import { wrapOf } from '../model/standards/envelope.js';
import { Selection } from '../model/standards/selection.js';
import type { Scope } from '../standards/standard.js';
import { scopeOfFeature } from '../standards/view.js';

const FIXED_PATHS = [
  /^[^:]*\/(health|live|read[iy]|startup)(z|ness|[-_]?check)?$|\/health\//i,
  /\.(json|webmanifest)$|\/\.well-known\/|\/(api-docs|jwks|graphql)$|\/oauth2?\/token$/i,
];
const RPC_PATH = /\/(json-?)?rpc$|\/mcp$/i;
const RPC_BODY = /\bjsonrpc["']?\s*:/;
const SENDS_JSON = /\.jsonp?\(|\.send\((?!["'`)])/;
const NEVER_WRAPPED = ['/health', '/openapi.json'];

export function fixedShapeWarnings(
  routes: readonly KnownRoute[],
  scripts: Files,
  service: Service,
): Diagnostic[] {
  const { paths } = scopeOfFeature(service, 'envelope') as Scope;
  const editsSends = wrapOf(service) === 'sends';
  const isIgnored = ({ isOptedOut, code }: KnownRoute): boolean =>
    editsSends && (isOptedOut || code.includes(IGNORED));
  const found = routes.filter(
    (route) => hasFixedShape(route) && isWrapped(route, paths) && !isIgnored(route),
  );
  return [
    ...(found[0] ? [excludeAdvice(found, paths.exclude)] : []),
    ...(routes.some(isRpc) || paths.exclude.length > 0 ? [] : rpcBodies(scripts)),
  ];
}

function isRpc({ path, code }: KnownRoute): boolean {
  return RPC_PATH.test(path) || RPC_BODY.test(code);
}

function hasFixedShape(route: KnownRoute): boolean {
  const { method, path, code } = route;
  if (route.passesOn || (code ? !SENDS_JSON.test(code) : method === 'USE')) return false;
  return isRpc(route) || FIXED_PATHS.some((pattern) => pattern.test(path));
}

/** A path that `include` names in full is wrapped on purpose. */
function isWrapped(route: KnownRoute, { include, exclude }: Scope['paths']): boolean {
  const { path, isWhole } = route;
  if (include.includes(entryFor(route))) return false;
  if (!isWhole) return !exclude.some((entry) => entry.endsWith(entryFor(route).slice(2)));
  return new Selection(include, [...exclude, ...NEVER_WRAPPED], '').covers({ id: '', path });
}

function entryFor({ path, isWhole }: KnownRoute): string {
  const pattern = path.replace(/:\w+|\*\w*/g, '*');
  return isWhole ? pattern : `/*${pattern.slice(1)}`;
}

function excludeAdvice(routes: KnownRoute[], excluded: string[]): Diagnostic {
  const names = routes.map(({ path, location }) => `${path} (${location.file}:${location.line})`);
  const entries = [...new Set([...excluded, ...routes.map(entryFor)])].map((entry) =>
    /^\/[\w./*-]*$/.test(entry) ? entry : JSON.stringify(entry),
  );
  return diagnostic(
    'source/fixed-shape',
    routes[0]?.location,
    `The envelope changes responses that probes or protocols read: ${listed(names)}.`,
    `To keep them as they are, give response_format this line: applies_to: { exclude: [${entries.join(', ')}] }`,
  );
}

/** JSON-RPC that is sent from code whose route cannot be told. */
function rpcBodies(scripts: Files): Diagnostic[] {
  return [...scripts].flatMap(([file, text]) => {
    const offset = SENDS_JSON.test(text) ? text.search(RPC_BODY) : -1;
    if (offset < 0 || text.includes(IGNORED)) return [];
    return diagnostic(
      'source/fixed-shape',
      new SourceText(file, text).locate(offset),
      'This looks like JSON-RPC, whose clients do not understand the envelope.',
      'Give response_format this line, with the path: applies_to: { exclude: [/PATH] }',
    );
  });
}
