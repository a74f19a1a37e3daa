import type { Files } from '../../files.js';
import { RouteTable } from '../../inject/route-table.js';

/** The paths of the GET routes that the syntax shows in full, in Express's syntax. */
export function staticRoutes(scripts: Files): string[] {
  return new RouteTable(scripts).routes
    .filter(({ method, isWhole, passesOn }) => method === 'GET' && isWhole && !passesOn)
    .map(({ path }) => path);
}

/** A path for each route of Express 4 or 5, with 1 for a parameter. Other patterns are left out. */
export function samplePaths(routes: readonly string[]): string[] {
  const paths = routes
    .map((route) => route.replace(/:(\w+|"[^"]*")(\([^)]*\))?[?*+]?|\*\w*/g, '1'))
    .map((path) => path.replace(/[{}]/g, ''))
    .filter((path) => /^\/[^?+()[\]\\|^]*$/.test(path));
  return [...new Set(paths)].map((path) => path.replace(/[^!-~]+/g, encodeURI));
}
