import {
  METHOD_KEYS,
  type OpenApiSpec,
  type OperationSpec,
  type PathSpec,
  type ServerSpec,
} from '../../spec/openapi/types.js';
import { parametersOf, pathShape } from '../api/paths.js';
import type { Method } from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';

/** An operation of the document that the service can serve. */
export interface Route {
  method: Method;
  /** With the prefix. */
  path: string;
  /** As written in the document. */
  ownPath: string;
  spec: OperationSpec;
  where: Reporter;
  item: PathSpec;
  itemAt: Reporter;
}

/** The path of the first server's URL, with each variable at its default. */
export function serverPath(servers: ServerSpec[] | undefined, where: Reporter): string | undefined {
  if (!servers?.[0]) return undefined;
  const { url, variables = {} } = servers[0];
  const filled = url.replace(/\{([^{}]*)\}/g, (whole, name: string) =>
    Object.hasOwn(variables, name) ? (variables[name]?.default ?? whole) : whole,
  );
  const path = filled
    // A variable at the start with no default is assumed to be the scheme and the host.
    .replace(/^([^/]*\/\/[^/]*|\{[^/]*)/, '')
    .replace(/[?#].*/s, '')
    .split('/')
    .filter((segment) => segment !== '' && !/^\.+$/.test(segment))
    .map((segment) => `/${segment}`)
    .join('');
  const at = where.at('servers', 0, 'url');
  if (/[{}]/.test(path)) {
    const message = 'The path of this URL has a variable with no default.';
    at.report('openapi/invalid', message, 'Give it one under variables.');
  } else if (/^(localhost|[\w-]+(\.[\w-]+)*\.[a-z]{2,})(:\d+)?(\/|$)/i.test(filled)) {
    const message = `This URL has no scheme, so all of it is the path prefix: ${path}.`;
    at.report('openapi/assumed', message, 'Start it with https:// if it names a host.');
  }
  return path;
}

/** `isOwnPath` tests whether the service itself serves GET at a path. */
export function routesOf(
  { paths = {} }: OpenApiSpec,
  prefix: string,
  root: Reporter,
  isOwnPath: (path: string) => boolean,
): Route[] {
  const all = Object.entries(paths).flatMap(([written, item]) => {
    const itemAt = root.at('paths', written);
    // A fragment is never sent. Authors add one to describe a route twice.
    const ownPath = written.replace(/#.*/s, '');
    if (!isServable(ownPath, itemAt.key)) return [];
    const keys = Object.keys(item).flatMap((key) => METHOD_KEYS.filter((each) => each === key));
    return keys.map((key) => {
      const [spec = {}, where] = [item[key], itemAt.at(key)];
      const method = key.toUpperCase() as Method;
      const base = serverPath(spec.servers, where) ?? serverPath(item.servers, itemAt) ?? prefix;
      const route: Route = { method, path: base + ownPath, ownPath, spec, where, item, itemAt };
      return { route, written, shape: `${method} ${pathShape(route.path)}` };
    });
  });
  const counts = new Map<string, number>();
  for (const { shape } of all) counts.set(shape, (counts.get(shape) ?? 0) + 1);

  const taken = new Map<string, string>();
  return all.flatMap(({ route, written, shape }) => {
    const { method, path, ownPath, where } = route;
    const earlier = taken.get(shape);
    if ((method === 'GET' || method === 'HEAD') && isOwnPath(path)) {
      const message = `The service serves ${method} ${path} itself, so this operation is left out.`;
      const remedy = "To serve it too, choose another path, or give the first server's URL one.";
      where.key.report('openapi/not-served', message, remedy);
    } else if (written !== ownPath && counts.get(shape) !== 1) {
      const message =
        'This operation differs from another only after the #, which is never sent, so it is left out.';
      where.key.report('openapi/not-served', message, 'Merge the two, or change the path.');
    } else if (earlier !== undefined) {
      const message = `No request could distinguish ${method} ${ownPath} from ${method} ${earlier}.`;
      where.key.report('name/clash', message, 'Merge the two, or change one of the paths.');
    } else {
      taken.set(shape, ownPath);
      return [route];
    }
    return [];
  });
}

function isServable(path: string, where: Reporter): boolean {
  const names = parametersOf(path);
  const fixed = path.replace(/\{[^{}/]+\}/g, '');
  const problem =
    (!path.startsWith('/') && 'does not start with /') ||
    (/[{}]/.test(fixed) && 'has a brace that belongs to no parameter') ||
    (path.includes('}{') && 'has two parameters with nothing between them') ||
    (new Set(names).size < names.length && 'repeats a parameter') ||
    (names.includes('__proto__') && 'has a parameter named __proto__') ||
    (/\p{Cs}/u.test(path) && 'is not valid Unicode');
  if (problem)
    where.report('route/invalid', `The path ${quoted(path)} ${problem}.`, 'Fix the path.');
  else if (fixed.includes('?')) {
    const message = 'Requests are not routed by their query, so this path is left out.';
    where.report('openapi/not-served', message, 'Declare a query parameter instead.');
  } else return true;
  return false;
}
